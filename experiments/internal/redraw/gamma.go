package redraw

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/losslab/losslab/sim"
	"github.com/losslab/losslab/workloads"
)

// gamma is the law of scale*X, where the density of X is in proportion to x^(shape-1) exp(-x).
type gamma struct{ shape, scale float64 }

func newGamma(g workloads.Gamma) law {
	const narrowCV = 1e-5 // Below it, workloads.Gamma draws from the lognormal.
	if g.CV < narrowCV {
		return newLognormal(workloads.Lognormal(g))
	}
	return gamma{1 / (g.CV * g.CV), g.Average * g.CV * g.CV}
}

func (gamma) span() (least, largest float64) { return 0, math.Inf(1) }

func (g gamma) survival(t float64) float64 { return mathext.GammaIncRegComp(g.shape, t/g.scale) }

// Each case is a rejection sampler that accepts at least a third of its draws.
func (g gamma) beyond(whole *buffer, stream *sim.Stream) func(float64) float64 {
	tail := gammaTail{g.shape, exponentials(stream), fractions(stream)}
	return func(age float64) float64 {
		switch from := age / g.scale; {
		case from == 0:
			return whole.next()
		case g.shape < 1 && from < 1:
			return g.scale * tail.nearPole(from)
		case g.shape < 1:
			return age + g.scale*tail.excessPastPole(from)
		case from < g.shape:
			return whole.firstAbove(age)
		default:
			return age + g.scale*tail.excessPastMean(from)
		}
	}
}

// gammaTail draws X given that X > from.
type gammaTail struct {
	shape              float64
	standard, fraction *buffer
}

// excessPastMean draws X - from, for 1 <= shape <= from. It proposes an exponential
// excess, with the mean that accepts most. The ratio of the two densities then
// peaks at from + mean.
func (g gammaTail) excessPastMean(from float64) float64 {
	q := 1 - g.shape/from
	mean := 2 / (q + math.Sqrt(q*q+4/from))
	for {
		excess := mean * g.standard.next()
		miss := (excess - mean) / (from + mean)
		// Most draws pass by a bound that needs no logarithm: log(1+y) >= y/(1+y).
		if e := g.standard.next(); (g.shape-1)*miss*miss <= e*(1+miss) || (g.shape-1)*(miss-math.Log1p(miss)) <= e {
			return excess
		}
	}
}

// excessPastPole draws X - from, for shape < 1 <= from. It proposes from exp(-x).
// Many draws pass by the bound log(1+y) <= y.
func (g gammaTail) excessPastPole(from float64) float64 {
	for {
		excess := g.standard.next()
		if e := g.standard.next(); (1-g.shape)*excess <= e*from || (1-g.shape)*math.Log1p(excess/from) <= e {
			return excess
		}
	}
}

// nearPole draws X, for a shape and a from below 1. It proposes from x^(shape-1)
// up to 1, and from exp(-x) after that.
func (g gammaTail) nearPole(from float64) float64 {
	// The areas under the two parts, both times the shape.
	near, far := -math.Expm1(g.shape*math.Log(from)), g.shape/math.E
	for {
		if area := g.fraction.next() * (near + far); area < near {
			if x := math.Exp(math.Log1p(-area) / g.shape); x <= g.standard.next() {
				return x
			}
		} else if x := 1 + g.standard.next(); (1-g.shape)*math.Log(x) <= g.standard.next() {
			return x
		}
	}
}
