package workloads

import (
	"math/bits"
	"slices"
)

// aliasTable picks one of n outcomes in constant time, by Walker's method: n
// equally likely columns each hold their own outcome and at most one other.
type aliasTable []aliasColumn

type aliasColumn struct {
	own      uint64   // the share of the column's own outcome, out of 2^64
	outcomes [2]int32 // the other one, and its own
}

func newAliasTable(shares []float64) aliasTable {
	table := make(aliasTable, len(shares))
	heights := make([]float64, len(shares))
	var short, tall []int32
	file := func(i int32) {
		if heights[i] < 1 {
			short = append(short, i)
		} else {
			tall = append(tall, i)
		}
	}
	for i := range int32(len(shares)) {
		table[i].outcomes = [2]int32{i, i}
		heights[i] = shares[i] * float64(len(shares))
		file(i)
	}
	for len(short) > 0 && len(tall) > 0 {
		taker, giver := short[0], tall[len(tall)-1]
		short, tall = short[1:], tall[:len(tall)-1]
		table[taker] = aliasColumn{uint64(heights[taker] * 0x1p64), [2]int32{giver, taker}}
		heights[giver] -= 1 - heights[taker]
		file(giver)
	}
	return table
}

// pick turns random bits into an outcome, without a branch.
func (t aliasTable) pick(random uint64) int32 {
	i, height := bits.Mul64(random, uint64(len(t)))
	column := &t[i]
	_, isOwn := bits.Sub64(height, column.own, 0)
	return column.outcomes[isOwn&1]
}

// shares scales weights to a sum of 1, even if their own sum overflows.
func shares(weights []float64) []float64 {
	scaled := slices.Clone(weights)
	largest, sum := slices.Max(weights), 0.0
	for i := range scaled {
		scaled[i] /= largest
		sum += scaled[i]
	}
	for i := range scaled {
		scaled[i] /= sum
	}
	return scaled
}
