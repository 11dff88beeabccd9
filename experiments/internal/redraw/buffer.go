package redraw

import (
	"github.com/losslab/losslab/sim"
	"github.com/losslab/losslab/workloads"
)

// buffer hands out a sampler's draws one at a time. Those that wait in it have
// had no effect on the past, so they serve any future.
type buffer struct {
	sample workloads.Sampler
	left   uint8
	draws  [256]float64 // as many as left can count, so it wraps and needs no bounds check
}

func (b *buffer) next() float64 {
	if b.left == 0 {
		b.sample(b.draws[:])
	}
	b.left--
	return b.draws[b.left]
}

// exponentials draws with mean 1. For such a draw E, E > x has the chance exp(-x),
// so a rejection sampler can test against a logarithm without taking another.
func exponentials(stream *sim.Stream) *buffer {
	return &buffer{sample: workloads.Exponential{Average: 1}.Sampler(stream)}
}

// fractions draws evenly from [0, 1).
func fractions(stream *sim.Stream) *buffer {
	return &buffer{sample: workloads.Uniform{Max: 1}.Sampler(stream)}
}

// firstAbove discards draws until one is above age, which must be likely.
func (b *buffer) firstAbove(age float64) float64 {
	for {
		if draw := b.next(); draw > age {
			return draw
		}
	}
}
