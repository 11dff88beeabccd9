package sim

import (
	"math/bits"
	"slices"
)

// sorter sorts one bucket after another, in buffers that it keeps.
type sorter struct {
	input, output []departure
	starts        []int32
}

// sort returns the input in order. It takes linear time if the times are spread
// over the 1/perTime that follows from, and is right whatever they are.
func (s *sorter) sort(from, perTime float64) []departure {
	n := len(s.input)
	// With two to four slots for each departure, few share one.
	slots := 2 << bits.Len(uint(n))
	s.output = slices.Grow(s.output[:0], n)[:n]
	s.starts = slices.Grow(s.starts[:0], slots)[:slots]
	input, output, starts := s.input, s.output, s.starts
	scale := perTime * float64(slots)
	slot := func(d departure) int { return int((d.time()-from)*scale) & (len(starts) - 1) }

	clear(starts)
	for _, d := range input {
		starts[slot(d)]++
	}
	var sum int32
	for i, count := range starts {
		starts[i], sum = sum, sum+count
	}
	for _, d := range input {
		start := &starts[slot(d)]
		output[*start] = d
		*start++
	}
	if !finishSorting(output) {
		slices.SortFunc(output, func(d, e departure) int { return e.precedes(d) - d.precedes(e) })
	}
	return output
}

// finishSorting sorts by insertion, and gives up if the list proves to be far
// from sorted, as it is when times clump.
func finishSorting(list []departure) bool {
	budget := 8 * len(list)
	for i := 1; i < len(list); i++ {
		d, j := list[i], i
		if d.when > list[i-1].when {
			continue
		}
		for ; j > 0 && d.precedes(list[j-1]) == 1; j-- {
			list[j] = list[j-1]
		}
		list[j] = d
		if budget -= i - j; budget < 0 {
			return false
		}
	}
	return true
}
