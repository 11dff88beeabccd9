// Package lifetime fits a distribution to durations, some of which are
// censored: known only to be at least so long.
package lifetime

import (
	"maps"
	"math"
	"slices"
)

// binShift keeps five bits of a float's mantissa: 32 bins to each doubling.
const binShift = 52 - 5

// Sample is a histogram of durations, so its size does not grow with their
// number. The zero value is empty.
type Sample struct {
	bins map[uint64]*bin
	// shortest and longest are of the durations that ended.
	shortest, longest float64
	longestCensored   float64
	total             bin
}

// bin holds the durations below upper, down to the bin before it.
type bin struct {
	upper           float64
	ended, censored tally
}

type tally struct{ count, sum float64 }

func (t tally) plus(u tally) tally { return tally{t.count + u.count, t.sum + u.sum} }
func (t tally) mean() float64      { return t.sum / t.count }

func (b bin) all() tally { return b.ended.plus(b.censored) }

func (b *bin) absorb(next bin) {
	*b = bin{next.upper, b.ended.plus(next.ended), b.censored.plus(next.censored)}
}

// Add adds a duration, which must be finite and not negative.
func (s *Sample) Add(duration float64, censored bool) {
	key := math.Float64bits(duration) >> binShift
	one := bin{upper: math.Float64frombits((key + 1) << binShift)}
	if s.bins == nil {
		s.bins, s.shortest = map[uint64]*bin{}, math.Inf(1)
	}
	if censored {
		one.censored, s.longestCensored = tally{1, duration}, max(s.longestCensored, duration)
	} else {
		one.ended, s.shortest, s.longest = tally{1, duration}, min(s.shortest, duration), max(s.longest, duration)
	}
	b := s.bins[key]
	if b == nil {
		b = &bin{}
		s.bins[key] = b
	}
	b.absorb(one)
	s.total.absorb(one)
}

func (s *Sample) sorted() []bin {
	bins := make([]bin, 0, len(s.bins))
	for _, key := range slices.Sorted(maps.Keys(s.bins)) {
		bins = append(bins, *s.bins[key])
	}
	return bins
}

// coarsen joins neighbours until each bin holds a share 1/parts of either the
// jobs or their time. The second keeps detail in a long tail.
func coarsen(bins []bin, parts float64) []bin {
	var total, open bin
	for _, b := range bins {
		total.absorb(b)
	}
	var joined []bin
	for i, b := range bins {
		open.absorb(b)
		if all := open.all(); all.count*parts >= total.all().count || all.sum*parts >= total.all().sum || i == len(bins)-1 {
			joined, open = append(joined, open), bin{}
		}
	}
	return joined
}

// Longest is the longest time that any job was seen to run.
func (s *Sample) Longest() float64 { return max(s.longest, s.longestCensored) }

// TopShare returns the share of all the time seen that is held by the longest
// jobs, which are the given share of all jobs.
func (s *Sample) TopShare(jobs float64) float64 {
	left, held := jobs*s.total.all().count, 0.0
	for _, b := range slices.Backward(s.sorted()) {
		taken := min(left, b.all().count)
		left, held = left-taken, held+taken*b.all().mean()
	}
	if held == 0 {
		return 0
	}
	return held / s.total.all().sum
}
