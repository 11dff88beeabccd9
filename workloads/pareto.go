package workloads

import (
	"math"

	"github.com/losslab/losslab/sim"
)

// Pareto is the heavy-tailed distribution with P(S > t) = (least/t)^Shape,
// where the least time follows from the mean.
type Pareto struct {
	// Average is the mean.
	Average float64
	// Shape is above 1. Up to 2 the variance is infinite, and near 1 most of
	// the mean lies in times too rare for any run to meet.
	Shape float64
}

// Mean implements [Distribution].
func (p Pareto) Mean() float64 { return p.Average }

// Tail implements [Distribution].
func (p Pareto) Tail(t float64) float64 {
	if t <= p.least() {
		return 1 - t/p.Average
	}
	return math.Exp((p.Shape-1)*(math.Log(p.least())-math.Log(t))) / p.Shape
}

// Sampler implements [Distribution].
func (p Pareto) Sampler(stream *sim.Stream) Sampler {
	// An exponential draw has no largest value, where inverting a uniform one
	// would cut off the tail at a probability of 2^-53.
	least := p.least()
	return oneByOne(func() float64 { return least * math.Exp(standardExponential(stream)/p.Shape) })
}

func (p Pareto) least() float64 { return p.Average * ((p.Shape - 1) / p.Shape) }
