package workloads

import (
	"math"

	"github.com/losslab/losslab/sim"
)

// Hyperexponential is a mixture of two exponential phases with balanced means:
// each gives half of the mean.
type Hyperexponential struct {
	// Average is the mean.
	Average float64
	// CV is the standard deviation divided by the mean. It is at least 1.
	CV float64
}

// Mean implements [Distribution].
func (h Hyperexponential) Mean() float64 { return h.Average }

// Tail implements [Distribution].
func (h Hyperexponential) Tail(t float64) float64 {
	long, x := h.longShare(), t/h.Average
	return (math.Exp(-2*long*x) + math.Exp(-2*(1-long)*x)) / 2
}

// Sampler implements [Distribution].
func (h Hyperexponential) Sampler(stream *sim.Stream) Sampler {
	long := h.longShare()
	return oneByOne(func() float64 {
		share := 1 - long
		if fraction(stream.Uint64()) < long {
			share = long
		}
		return h.Average * (standardExponential(stream) / (2 * share))
	})
}

// longShare is the probability of the longer phase, (1 - root)/2, in a form
// that does not cancel when the CV is large.
func (h Hyperexponential) longShare() float64 {
	q := 1 / (h.CV*h.CV + 1)
	root := math.Sqrt(1 - 2*q)
	return max(q/(1+root), math.SmallestNonzeroFloat64)
}
