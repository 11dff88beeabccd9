package workloads

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/losslab/losslab/sim"
)

// Lognormal is the distribution whose logarithm is normal.
type Lognormal struct {
	// Average is the mean of the time itself, not of its logarithm.
	Average float64
	// CV is the standard deviation divided by the mean. It is not negative.
	CV float64
}

// Mean implements [Distribution].
func (l Lognormal) Mean() float64 { return l.Average }

// Tail implements [Distribution].
func (l Lognormal) Tail(t float64) float64 {
	sigma, x := l.sigma(), t/l.Average
	if sigma == 0 || math.IsInf(x, 1) {
		return Deterministic{l.Average}.Tail(t)
	}
	z := -math.Log(x) / sigma
	return max(0, distuv.UnitNormal.CDF(z+sigma/2)-x*distuv.UnitNormal.CDF(z-sigma/2))
}

// Sampler implements [Distribution].
func (l Lognormal) Sampler(stream *sim.Stream) Sampler {
	sigma, random := l.sigma(), rand.New(stream)
	return oneByOne(func() float64 { return l.Average * math.Exp(sigma*(random.NormFloat64()-sigma/2)) })
}

// sigma is the standard deviation of the logarithm.
func (l Lognormal) sigma() float64 {
	if l.CV > 1 {
		return math.Sqrt(2 * math.Log(math.Hypot(1, l.CV))) // The square could overflow.
	}
	return math.Sqrt(math.Log1p(l.CV * l.CV))
}
