// Package alias draws from a list of weights in constant time, by Walker's
// alias method.
package alias

import (
	"math/bits"
	"slices"
)

// Table has a column for each positive weight, so that no rounding can give
// one of 0 a chance. All columns are equally likely.
type Table []column

// column is shared by two outcomes: own below the threshold, and other above.
type column struct {
	threshold  uint64
	own, other int32
}

// New returns the table for finite weights, of which none is negative and at
// least one is positive.
func New(weights []float64) Table {
	var table Table
	var heights []float64
	largest, total := slices.Max(weights), 0.0
	for i, weight := range weights {
		if weight > 0 {
			table = append(table, column{own: int32(i), other: int32(i)})
			heights = append(heights, weight/largest) // The plain sum could overflow.
			total += weight / largest
		}
	}
	var short, tall []int
	for i := range heights {
		if heights[i] *= float64(len(table)) / total; heights[i] < 1 {
			short = append(short, i)
		} else {
			tall = append(tall, i)
		}
	}
	// Top up each short column from a tall one, which may then be short itself.
	for i := 0; i < len(short) && len(tall) > 0; i++ {
		taker, giver := short[i], tall[0]
		table[taker].threshold = uint64(heights[taker]*(1<<63)) << 1
		table[taker].other = table[giver].own
		if heights[giver] -= 1 - heights[taker]; heights[giver] < 1 {
			short, tall = append(short, giver), tall[1:]
		}
	}
	return table
}

// Draw turns 64 random bits into the index of a weight.
func (t Table) Draw(random uint64) int {
	i, height := bits.Mul64(random, uint64(len(t)))
	c := t[i]
	if height < c.threshold {
		c.other = c.own
	}
	return int(c.other)
}
