package workloads

import (
	"github.com/losslab/losslab/internal/alias"
	"github.com/losslab/losslab/sim"
)

// Empirical takes one of a list of values.
type Empirical struct {
	// Values are not negative, and there is at least one.
	Values []float64
	// Weights, if set, is as long as Values, which are drawn in proportion to
	// it. Otherwise they are equally likely.
	Weights []float64
}

// Mean implements [Distribution].
func (e Empirical) Mean() float64 { return e.excess(0) }

// Tail implements [Distribution].
func (e Empirical) Tail(t float64) float64 {
	if excess := e.excess(t); excess > 0 {
		return excess / e.Mean()
	}
	return 0
}

// excess is E[max(S-t, 0)].
func (e Empirical) excess(t float64) float64 {
	sum := 0.0
	for i, share := range e.shares() {
		sum += share * max(e.Values[i]-t, 0)
	}
	return sum
}

// Sampler implements [Distribution]. A draw takes constant time.
func (e Empirical) Sampler(stream *sim.Stream) Sampler {
	table := alias.New(e.shares())
	return oneByOne(func() float64 { return e.Values[table.Pick(stream.Uint64())] })
}

func (e Empirical) shares() []float64 {
	if len(e.Weights) > 0 {
		return alias.Shares(e.Weights)
	}
	even := make([]float64, len(e.Values))
	for i := range even {
		even[i] = 1 / float64(len(even))
	}
	return even
}

func (e Empirical) atoms() []float64 { return e.Values }
