package estimate

import (
	"math"
	"slices"
)

// addend is a multiple of a split value.
type addend struct {
	weight float64
	Estimate
}

// Plus adds a multiple of a split value, whose paths are independent of the run.
func (e Estimate) Plus(weight float64, split Estimate) Estimate {
	e.Value += weight * split.Value
	e.addends = append(slices.Clip(e.addends), addend{weight, split})
	return e
}

// RestsOnDoubtfulSplit reports whether a part of the value is a split one that may be too low.
func (e Estimate) RestsOnDoubtfulSplit() bool {
	return slices.ContainsFunc(e.addends, func(a addend) bool { return a.SplitDoubt() > TooRare })
}

// sumBounds is [Estimate.bounds] for a value with addends. Their errors add as squares, on each side.
func (e Estimate) sumBounds(chance float64, farTail bool) (low, high float64) {
	rest := e
	rest.addends = nil
	for _, a := range e.addends {
		rest.Value -= a.weight * a.Value
	}
	low, high = rest.bounds(chance, farTail)
	below, above := rest.Value-low, high-rest.Value
	for _, a := range e.addends {
		low, high = a.bounds(chance, farTail)
		less, more := a.Value-max(low, 0), min(high, 1)-a.Value
		if a.weight < 0 {
			less, more = more, less
		}
		below, above = math.Hypot(below, a.weight*less), math.Hypot(above, a.weight*more)
	}
	return e.Value - below, e.Value + above
}
