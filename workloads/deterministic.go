package workloads

import "github.com/losslab/losslab/sim"

// Deterministic always takes the same time.
type Deterministic struct {
	Value float64
}

// Mean implements [Distribution].
func (d Deterministic) Mean() float64 { return d.Value }

// Tail implements [Distribution].
func (d Deterministic) Tail(t float64) float64 {
	if t >= d.Value {
		return 0
	}
	return 1 - t/d.Value
}

// Sampler implements [Distribution].
func (d Deterministic) Sampler(*sim.Stream) Sampler {
	return oneByOne(func() float64 { return d.Value })
}

func (d Deterministic) atoms() []float64 { return []float64{d.Value} }
