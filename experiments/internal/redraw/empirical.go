package redraw

import (
	"cmp"
	"iter"
	"math"
	"slices"
	"sort"

	"github.com/losslab/losslab/internal/alias"
	"github.com/losslab/losslab/sim"
	"github.com/losslab/losslab/workloads"
)

type empirical workloads.Empirical

type atom struct{ value, share float64 }

// atoms yields the values that can be drawn.
func (e empirical) atoms() iter.Seq[atom] {
	weights := e.Weights
	if len(weights) == 0 {
		weights = slices.Repeat([]float64{1}, len(e.Values))
	}
	return func(yield func(atom) bool) {
		for i, share := range alias.Shares(weights) {
			if share > 0 && !yield(atom{e.Values[i], share}) {
				return
			}
		}
	}
}

func (e empirical) span() (least, largest float64) {
	least = math.Inf(1)
	for a := range e.atoms() {
		least, largest = min(least, a.value), max(largest, a.value)
	}
	return least, largest
}

func (e empirical) survival(t float64) float64 {
	sum := 0.0
	for a := range e.atoms() {
		if a.value > t {
			sum += a.share
		}
	}
	return min(sum, 1)
}

// The shares are summed from the largest value down, so that those of a thin tail
// are not lost in rounding.
func (e empirical) beyond(_ *buffer, stream *sim.Stream) func(float64) float64 {
	falling := slices.SortedStableFunc(e.atoms(), func(a, b atom) int { return cmp.Compare(b.value, a.value) })
	sums, sum := make([]float64, len(falling)), 0.0
	for i, a := range falling {
		sum += a.share
		sums[i] = sum
	}
	fraction := fractions(stream)
	return func(age float64) float64 {
		last := sort.Search(len(falling), func(i int) bool { return falling[i].value <= age }) - 1
		target := fraction.next() * sums[last]
		return falling[sort.Search(last, func(i int) bool { return sums[i] > target })].value
	}
}
