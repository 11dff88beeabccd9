package catalog

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/losslab/losslab/analytic"
	"github.com/losslab/losslab/experiments/scenario"
)

// takacs holds for one class of renewal arrivals, under any policy that loses a
// job only when no server has room.
var takacs = Model{Name: "takacs", Solve: func(ctx context.Context, p *Problem) (Solution, error) {
	if !hasRenewals(p) {
		return Solution{}, &Skip{}
	}
	s, err := newLossSystem(p, false)
	if err != nil {
		return Solution{}, leftOut(p, err)
	}
	if len(s.kept) > 1 || !exponentialService(p) {
		return Solution{}, &Skip{Reason: "it needs one class, with exponential service times"}
	}
	class := p.Classes[s.kept[0]]
	trunks := 0.0
	for _, group := range p.Groups {
		trunks += float64(group.Count) * slotsOn(group, class)
	}
	if slices.Max(class.Size) == 0 {
		return Solution{}, &Skip{}
	}
	transform, terms := logTransform(class.Arrivals.Gaps)
	// A trunk costs about as much as five terms of a transform.
	const termsPerState = 100
	if states := trunks * float64(terms+5) / termsPerState; states > float64(p.Analytic.MaxStates) {
		return Solution{}, leftOut(p, fmt.Errorf("%w: its %.0f slots count as %.0f states", analytic.ErrTooLarge, trunks, math.Ceil(states)))
	}
	outcome, err := analytic.Takacs(ctx, int(trunks), class.OfferedLoad(), transform)
	if err != nil {
		return Solution{}, leftOut(p, err)
	}
	solution := s.solution(outcome)
	solution.Exact = true
	return solution, nil
}}

// logTransform returns log E[exp(-sX)] for a distribution with a mean of 1, and
// the number of terms that it sums.
func logTransform(d scenario.Distribution) (transform func(s float64) float64, terms int) {
	switch {
	case d.Family == scenario.Uniform:
		return func(s float64) float64 {
			w := s * (d.Max - d.Min)
			if w < 1e-3 {
				return -s*d.Min - w/2 + w*w/24 - w*w*w*w/2880
			}
			return -s*d.Min + math.Log(-math.Expm1(-w)/w)
		}, 1
	case d.Family == scenario.Gamma && d.CV > 0:
		return func(s float64) float64 { return -math.Log1p(s*d.CV*d.CV) / (d.CV * d.CV) }, 1
	case d.Family == scenario.Hyperexponential:
		// The two phases' probabilities add up to 1 and multiply to q/2, and their
		// rates are twice the probabilities.
		q := 1 / (d.CV*d.CV + 1)
		return func(s float64) float64 { return -math.Log1p(s * (s + 2*q) / (2*q + 2*s*(1-q))) }, 1
	}
	values, weights := quadrature(d)
	floats.Scale(1/floats.Sum(weights), weights)
	exponents := make([]float64, len(values))
	return func(s float64) float64 {
		fall := 0.0
		for i, value := range values {
			fall += weights[i] * math.Expm1(-s*value)
		}
		if fall > -0.99 {
			return math.Log1p(fall)
		}
		for i, value := range values {
			exponents[i] = math.Log(weights[i]) - s*value
		}
		return floats.LogSumExp(exponents)
	}, len(values)
}

// quadrature stands in for a distribution by points with weights. For a density
// it is the trapezoid rule over the whole line, which is right to rounding for an
// integrand that is smooth and dies away at both ends.
func quadrature(d scenario.Distribution) (values, weights []float64) {
	switch d.Family {
	case scenario.Empirical:
		return d.Values, append(weights, d.Weights...)
	case scenario.Lognormal:
		sigma := math.Sqrt(math.Log1p(d.CV * d.CV))
		step := 0.125 / max(1, sigma)
		for z := -37.0; z < 9+sigma; z += step {
			values, weights = append(values, math.Exp(sigma*(z-sigma/2))), append(weights, math.Exp(-z*z/2))
		}
	case scenario.Pareto:
		// A standard exponential variable is log(1 + exp(t)) for a logistic t.
		for t := -45.0; t < 80; t += 0.25 {
			e := math.Log1p(math.Exp(t))
			values, weights = append(values, (d.Shape-1)/d.Shape*math.Exp(e/d.Shape)), append(weights, math.Exp(t-2*e))
		}
	default:
		return []float64{1}, []float64{1}
	}
	return values, weights
}
