package redraw

import (
	"math"

	"github.com/losslab/losslab/sim"
	"github.com/losslab/losslab/workloads"
)

type hyperexponential struct{ long, short phase }

// phase is one of the exponential distributions in a mixture.
type phase struct{ share, rate float64 }

func newHyperexponential(h workloads.Hyperexponential) law {
	// The long phase's share is (1 - root)/2, in a form that does not cancel when the CV is large.
	q := 1 / (h.CV*h.CV + 1)
	long := max(q/(1+math.Sqrt(1-2*q)), math.SmallestNonzeroFloat64)
	return hyperexponential{phase{long, 2 * long / h.Average}, phase{1 - long, 2 * (1 - long) / h.Average}}
}

func (hyperexponential) span() (least, largest float64) { return 0, math.Inf(1) }

func (h hyperexponential) survival(t float64) float64 {
	return h.long.share*math.Exp(-h.long.rate*t) + h.short.share*math.Exp(-h.short.rate*t)
}

// The age changes the odds of the phases, and within a phase it is forgotten.
func (h hyperexponential) beyond(_ *buffer, stream *sim.Stream) func(float64) float64 {
	fraction, standard := fractions(stream), exponentials(stream)
	return func(age float64) float64 {
		rate, short := h.short.rate, h.short.share*math.Exp((h.long.rate-h.short.rate)*age)
		if fraction.next()*(h.long.share+short) < h.long.share {
			rate = h.long.rate
		}
		return age + standard.next()/rate
	}
}
