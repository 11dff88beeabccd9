// Package alias draws from a list of weights in constant time, by Walker's
// method: equally likely columns each hold their own outcome and at most one other.
package alias

import (
	"math/bits"
	"slices"
)

// Table has a column for each positive weight, so that no rounding can give a
// weight of 0 a chance.
type Table []column

type column struct {
	own      uint64   // the share of the column's own outcome, out of 2^64
	outcomes [2]int32 // the other one, and its own
}

// New returns the table for finite weights, of which none is negative and at
// least one is positive.
func New(weights []float64) Table {
	var table Table
	var heights []float64
	for i, share := range Shares(weights) {
		if share > 0 {
			table, heights = append(table, column{outcomes: [2]int32{int32(i), int32(i)}}), append(heights, share)
		}
	}
	var short, tall []int
	file := func(i int) {
		if heights[i] < 1 {
			short = append(short, i)
		} else {
			tall = append(tall, i)
		}
	}
	for i := range heights {
		heights[i] *= float64(len(table))
		file(i)
	}
	// Top up each short column from a tall one, which may then be short itself.
	for len(short) > 0 && len(tall) > 0 {
		taker, giver := short[0], tall[len(tall)-1]
		short, tall = short[1:], tall[:len(tall)-1]
		table[taker].own, table[taker].outcomes[0] = uint64(heights[taker]*0x1p64), table[giver].outcomes[1]
		heights[giver] -= 1 - heights[taker]
		file(giver)
	}
	return table
}

// Pick turns 64 random bits into the index of a weight, without a branch.
func (t Table) Pick(random uint64) int32 {
	i, height := bits.Mul64(random, uint64(len(t)))
	c := &t[i]
	_, isOwn := bits.Sub64(height, c.own, 0)
	return c.outcomes[isOwn&1]
}

// Shares scales weights to a sum of 1, even if their own sum overflows.
func Shares(weights []float64) []float64 {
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
