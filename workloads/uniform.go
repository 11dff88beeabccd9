package workloads

import "github.com/losslab/losslab/sim"

// Uniform is spread evenly between two times, with 0 <= Min <= Max.
type Uniform struct {
	Min, Max float64
}

// Mean implements [Distribution].
func (u Uniform) Mean() float64 { return u.Min + (u.Max-u.Min)/2 }

// Tail implements [Distribution].
func (u Uniform) Tail(t float64) float64 {
	switch {
	case t >= u.Max:
		return 0
	case t <= u.Min:
		return 1 - t/u.Mean()
	default:
		return (u.Max - t) / (u.Max - u.Min) * (u.Max - t) / 2 / u.Mean()
	}
}

// Sampler implements [Distribution].
func (u Uniform) Sampler(stream *sim.Stream) Sampler {
	return oneByOne(func() float64 { return u.Min + (u.Max-u.Min)*fraction(stream.Uint64()) })
}

func (u Uniform) atoms() []float64 {
	if u.Min < u.Max {
		return nil
	}
	return []float64{u.Min}
}
