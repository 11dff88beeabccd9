package lifetime

import (
	"math"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/losslab/losslab/workloads"
)

// law is a distribution of a duration X.
type law interface {
	// survival is P(X > x).
	survival(x float64) float64
	// beyond is the part of the mean that lies past x: E[X; X > x].
	beyond(x float64) float64
	// withMean is the distribution of this shape that has the given mean.
	withMean(mean float64) workloads.Distribution
}

// family is a set of laws, one for each point of an unbounded space whose
// origin is a fair first guess.
type family struct {
	// searched is the dimension of that space. Parameters also counts those
	// that are read straight from the sample.
	searched, parameters int
	at                   func(x []float64) law
}

// Bounds that keep a fit to a misfitting sample finite and usable.
const (
	leastCV, mostCV  = 0.01, 100
	leastParetoShape = 1.1
)

func (s *Sample) families() []family {
	mean := func(x float64) float64 { return s.exponentialMean() * math.Exp(max(-10, min(x, 10))) }
	cv := func(x float64) float64 { return max(leastCV, min(math.Exp(x), mostCV)) }
	families := []family{
		{1, 1, func(x []float64) law { return exponential(mean(x[0])) }},
		{2, 2, func(x []float64) law { return gamma{mean(x[0]), cv(x[1])} }},
		{2, 2, func(x []float64) law { return lognormal{mean(x[0]), cv(x[1])} }},
		{2, 2, func(x []float64) law { return hyperexponential{mean(x[0]), min(1+cv(x[1]), mostCV)} }},
		{1, 2, func(x []float64) law {
			return uniform{s.shortest, s.Longest() * (1 + x[0]*x[0])}
		}},
	}
	if s.shortest > 0 {
		families = append(families, family{1, 2, func(x []float64) law { return pareto{s.shortest, leastParetoShape + cv(x[0])} }})
	}
	return families
}

type exponential float64

func (e exponential) survival(x float64) float64 { return math.Exp(-x / float64(e)) }
func (e exponential) beyond(x float64) float64   { return (x + float64(e)) * e.survival(x) }
func (exponential) withMean(mean float64) workloads.Distribution {
	return workloads.Exponential{Average: mean}
}

type gamma struct{ mean, cv float64 }

func (g gamma) upper(extraShape, x float64) float64 {
	shape := 1 / (g.cv * g.cv)
	return mathext.GammaIncRegComp(shape+extraShape, x*shape/g.mean)
}
func (g gamma) survival(x float64) float64 { return g.upper(0, x) }
func (g gamma) beyond(x float64) float64   { return g.mean * g.upper(1, x) }
func (g gamma) withMean(mean float64) workloads.Distribution {
	return workloads.Gamma{Average: mean, CV: g.cv}
}

type lognormal struct{ mean, cv float64 }

// upper is the normal tail past x, with the mean of the logarithm moved by a
// multiple of its variance.
func (l lognormal) upper(variances, x float64) float64 {
	variance := math.Log1p(l.cv * l.cv)
	return distuv.UnitNormal.CDF((math.Log(l.mean/x) + variances*variance) / math.Sqrt(variance))
}
func (l lognormal) survival(x float64) float64 { return l.upper(-0.5, x) }
func (l lognormal) beyond(x float64) float64   { return l.mean * l.upper(0.5, x) }
func (l lognormal) withMean(mean float64) workloads.Distribution {
	return workloads.Lognormal{Average: mean, CV: l.cv}
}

// hyperexponential has two phases, each of which gives half of the mean.
type hyperexponential struct{ mean, cv float64 }

func (h hyperexponential) mix(of func(exponential, float64) float64, x float64) float64 {
	p := (1 + math.Sqrt((h.cv*h.cv-1)/(h.cv*h.cv+1))) / 2
	return p*of(exponential(h.mean/(2*p)), x) + (1-p)*of(exponential(h.mean/(2*(1-p))), x)
}
func (h hyperexponential) survival(x float64) float64 { return h.mix(exponential.survival, x) }
func (h hyperexponential) beyond(x float64) float64   { return h.mix(exponential.beyond, x) }
func (h hyperexponential) withMean(mean float64) workloads.Distribution {
	return workloads.Hyperexponential{Average: mean, CV: h.cv}
}

type uniform struct{ least, most float64 }

func (u uniform) survival(x float64) float64 { return max(0, min((u.most-x)/(u.most-u.least), 1)) }
func (u uniform) beyond(x float64) float64   { return u.survival(x) * (max(x, u.least) + u.most) / 2 }
func (u uniform) withMean(mean float64) workloads.Distribution {
	scale := 2 * mean / (u.least + u.most)
	return workloads.Uniform{Min: u.least * scale, Max: u.most * scale}
}

type pareto struct{ least, shape float64 }

func (p pareto) survival(x float64) float64 { return math.Pow(p.least/max(x, p.least), p.shape) }
func (p pareto) beyond(x float64) float64 {
	return p.survival(x) * max(x, p.least) * p.shape / (p.shape - 1)
}
func (p pareto) withMean(mean float64) workloads.Distribution {
	return workloads.Pareto{Average: mean, Shape: p.shape}
}
