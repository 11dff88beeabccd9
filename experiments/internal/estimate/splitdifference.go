package estimate

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// sides are the two values of a difference, of which splitting measured one or both.
type sides struct {
	first, second Estimate
	// correlation is that of their paths, index by index. It is 0 unless both have some.
	correlation float64
}

// SplitDifference estimates one value less another, where either is split. Two split
// values are paired path by path; a plain run shares no jobs with any path.
func SplitDifference(first, second Estimate) Estimate {
	s := &sides{first: first, second: second}
	if first.paths != nil && second.paths != nil && first.Batches == second.Batches && first.StdErr > 0 && second.StdErr > 0 {
		scaled := func(e Estimate) []float64 { // so that no square underflows
			return floats.ScaleTo(make([]float64, e.Batches), 1/e.StdErr, e.paths.values)
		}
		s.correlation = stat.Correlation(scaled(first), scaled(second), nil)
	}
	return Estimate{
		Value: first.Value - second.Value, StdErr: s.combine(first.StdErr, second.StdErr),
		Batches: min(first.Batches, second.Batches), sides: s,
	}
}

// combine is the error of the difference, given an error of each side.
func (s *sides) combine(a, b float64) float64 {
	return math.Hypot(a-b, math.Sqrt(2*max(0, 1-s.correlation))*math.Sqrt(a)*math.Sqrt(b))
}

// bounds combines the sides' own limits, so that each keeps its skew. Without skew
// it is Student's interval of the paired differences. What no path reached does not cancel.
//
// References:
//   - Zou and Donner (2008), Construction of confidence limits about effect measures: a general approach, doi:10.1002/sim.3095
func (s *sides) bounds(chance float64, farTail bool) (low, high float64) {
	if farTail && max(s.first.SplitDoubt(), s.second.SplitDoubt()) != NoDoubt {
		return math.Inf(-1), math.Inf(1)
	}
	reach := func(e Estimate) (below, above, unseen float64) {
		low, high := e.bounds(chance, farTail)
		below, above = e.Value-low, high-e.Value
		if e.paths == nil {
			return below, above, 0
		}
		_, noise := e.splitNoise(chance, farTail)
		if e.paths.doubt > TooRare { // so that it does not win by being too low
			high = min(e.min+unevenShortfall*cmp.Or(high-e.min, 1), e.max)
		}
		return below, min(above, noise), max(0, high-e.Value-noise)
	}
	firstBelow, firstAbove, firstUnseen := reach(s.first)
	secondBelow, secondAbove, secondUnseen := reach(s.second)
	value := s.first.Value - s.second.Value
	return value - s.combine(firstBelow, secondAbove) - secondUnseen, value + s.combine(firstAbove, secondBelow) + firstUnseen
}
