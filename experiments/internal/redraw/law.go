package redraw

import (
	"fmt"

	"github.com/losslab/losslab/sim"
	"github.com/losslab/losslab/workloads"
)

// law is what must be known of a distribution to redraw a time S from it.
type law interface {
	// span is the least and the largest possible time.
	span() (least, largest float64)
	// survival is P(S > t), for least <= t < largest.
	survival(t float64) float64
	// beyond returns a sampler of S given S > age, for least <= age < largest.
	// It may take plain draws of S from whole, and anything else from the stream.
	beyond(whole *buffer, stream *sim.Stream) func(age float64) float64
}

// Survival is P(S > t), for a time S from the distribution.
func Survival(d workloads.Distribution, t float64) float64 {
	l := lawOf(d)
	switch least, largest := l.span(); {
	case t < least:
		return 1
	case t >= largest:
		return 0
	}
	return l.survival(t)
}

func lawOf(d workloads.Distribution) law {
	switch d := d.(type) {
	case workloads.Exponential:
		return exponential(d)
	case workloads.Deterministic:
		return fixed(d.Value)
	case workloads.Uniform:
		return uniform(d)
	case workloads.Pareto:
		return newPareto(d)
	case workloads.Hyperexponential:
		return newHyperexponential(d)
	case workloads.Empirical:
		return empirical(d)
	case workloads.Geometric:
		return newGeometric(d)
	case workloads.Lognormal:
		return newLognormal(d)
	case workloads.Gamma:
		return newGamma(d)
	}
	panic(fmt.Sprintf("redraw: the distribution %T has no case in lawOf", d))
}
