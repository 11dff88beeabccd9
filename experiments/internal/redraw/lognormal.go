package redraw

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/losslab/losslab/sim"
	"github.com/losslab/losslab/workloads"
)

// lognormal is the law of median * exp(sigma*Z), where Z is standard normal.
type lognormal struct{ median, sigma float64 }

func newLognormal(l workloads.Lognormal) law {
	variance := math.Log1p(l.CV * l.CV)
	if l.CV > 1 {
		variance = 2 * math.Log(math.Hypot(1, l.CV)) // The square could overflow.
	}
	if variance == 0 {
		return fixed(l.Average)
	}
	return lognormal{l.Average * math.Exp(-variance/2), math.Sqrt(variance)}
}

func (lognormal) span() (least, largest float64) { return 0, math.Inf(1) }

// score is the value of Z at which the time is t.
func (l lognormal) score(t float64) float64 { return math.Log(t/l.median) / l.sigma }

func (l lognormal) survival(t float64) float64 { return distuv.UnitNormal.CDF(-l.score(t)) }

func (l lognormal) mode() float64 { return l.median * math.Exp(-l.sigma*l.sigma) }

func (l lognormal) density(t float64) float64 {
	if t == 0 {
		return 0
	}
	return distuv.UnitNormal.Prob(l.score(t)) / (l.sigma * t)
}

func (l lognormal) beyond(whole *buffer, stream *sim.Stream) func(float64) float64 {
	slow := l.beyondByScore(whole, stream)
	if l.sigma < 0.01 || l.sigma > 3 || l.median < 1e-100 || l.median > 1e100 {
		return slow // Steps would be too uneven, or out of the range of numbers.
	}
	var stairs *staircase
	return func(age float64) float64 {
		if stairs == nil { // Many samplers are never used.
			stairs = newStaircase(l, stream, slow)
		}
		return stairs.beyond(age)
	}
}

// Past the median, Z is its least value z plus an exponential excess, accepted or
// rejected. The rate that accepts most is z + lead, where lead = 1/rate, and it
// accepts at least 3 in 4.
func (l lognormal) beyondByScore(whole *buffer, stream *sim.Stream) func(float64) float64 {
	standard := exponentials(stream)
	return func(age float64) float64 {
		if age < l.median {
			return whole.firstAbove(age)
		}
		z := l.score(age)
		lead := 2 / (z + math.Sqrt(z*z+4))
		for {
			excess := lead * standard.next()
			if miss := excess - lead; miss*miss <= 2*standard.next() {
				return age * math.Exp(l.sigma*excess)
			}
		}
	}
}
