package lifetime

import (
	"math"

	"gonum.org/v1/gonum/optimize"

	"github.com/losslab/losslab/workloads"
)

const (
	// fewEnded is too few durations to tell one family from another.
	fewEnded = 30
	// leastMean stands for a mean of 0, which no distribution may have.
	leastMean = 1e-9
	// likelihoodParts and empiricalParts are arguments to coarsen.
	likelihoodParts, empiricalParts = 32, 8
	// misfit is how far a family's survival may stray from the sample's,
	// beyond what chance explains.
	misfit = 0.03
)

// Fit returns the distribution that describes a sample that is not empty.
//
// Each family is fitted by maximum likelihood, and the Bayesian information
// criterion picks one. That family gives the shape, and the expected rest of
// each censored duration. The mean is that of the durations so completed, so
// with no censoring it is the sample's own, however well the family fits. If it
// fits badly, the result is instead the Kaplan-Meier estimate, as an empirical
// distribution.
func (s *Sample) Fit() workloads.Distribution {
	ended := s.total.ended
	switch {
	case ended.count > 1 && s.Longest() <= s.shortest*1.001:
		return workloads.Deterministic{Value: max(ended.mean(), leastMean)}
	case ended.count < fewEnded:
		return workloads.Exponential{Average: s.exponentialMean()}
	}
	bins := s.sorted()
	best := s.likeliest(coarsen(bins, likelihoodParts))
	masses, distance := s.productLimit(bins, best)
	if distance > misfit+1.63/math.Sqrt(ended.count) { // Kolmogorov's bound at the 1% level
		return empirical(masses)
	}
	sum := ended.sum
	for _, b := range bins {
		if b.censored.count > 0 {
			sum += b.censored.count * meanPast(best, b.censored.mean())
		}
	}
	return best.withMean(max(sum/s.total.all().count, leastMean))
}

// exponentialMean is all the time seen over the number of ends. If there was
// none, it is as if one were about to come.
func (s *Sample) exponentialMean() float64 {
	return max(s.total.all().sum/max(s.total.ended.count, 1), leastMean)
}

// meanPast is the mean of a duration that is known to be longer than x.
func meanPast(l law, x float64) float64 {
	if survival := l.survival(x); survival > 1e-12 {
		return max(x, l.beyond(x)/survival)
	}
	return x
}

func (s *Sample) likeliest(bins []bin) law {
	var best law = exponential(s.exponentialMean())
	bestScore := math.Inf(1)
	for _, f := range s.families() {
		problem := optimize.Problem{Func: func(x []float64) float64 { return -logLikelihood(f.at(x), bins) }}
		settings := optimize.Settings{FuncEvaluations: 300, Converger: &optimize.FunctionConverge{Absolute: 0.01, Iterations: 12}}
		result, err := optimize.Minimize(problem, make([]float64, f.searched), &settings, &optimize.NelderMead{SimplexSize: 0.5})
		if err != nil {
			continue // the others still compete
		}
		if score := 2*result.F + float64(f.parameters)*math.Log(s.total.ended.count); score < bestScore {
			best, bestScore = f.at(result.X), score
		}
	}
	return best
}

// logLikelihood takes each ended duration to lie somewhere in its bin, which
// spares it a density and copes with durations of 0.
func logLikelihood(l law, bins []bin) float64 {
	const floor = 1e-300
	sum, before := 0.0, 1.0
	for _, b := range bins {
		after := l.survival(b.upper)
		sum += b.ended.count * math.Log(max(before-after, floor))
		if b.censored.count > 0 {
			sum += b.censored.count * math.Log(max(l.survival(b.censored.mean()), floor))
		}
		before = after
	}
	return sum
}

// productLimit returns the Kaplan-Meier estimate, as bins whose counts are
// probabilities, and its greatest distance from l. The probability that is left
// past the last duration seen goes where l expects it, but at most twice as far
// out: the estimate is used only where l has shown itself a poor guide.
func (s *Sample) productLimit(bins []bin, l law) (masses []bin, distance float64) {
	atRisk, survival := s.total.all().count, 1.0
	for _, b := range bins {
		if b.ended.count > 0 {
			// On average, those censored in a bin were at risk for half of it.
			mass := survival * b.ended.count / (atRisk - b.censored.count/2)
			masses = append(masses, bin{ended: tally{mass, mass * b.ended.mean()}})
			survival -= mass
		}
		// The estimate is too rough to judge by where few are left.
		if atRisk >= fewEnded {
			distance = max(distance, math.Abs(survival-l.survival(b.upper)))
		}
		atRisk -= b.all().count
	}
	if survival > 1e-12 {
		masses = append(masses, bin{ended: tally{survival, survival * min(meanPast(l, s.Longest()), 2*s.Longest())}})
	}
	return masses, distance
}

func empirical(masses []bin) workloads.Empirical {
	var e workloads.Empirical
	for _, b := range coarsen(masses, empiricalParts) {
		e.Values, e.Weights = append(e.Values, max(b.ended.mean(), leastMean)), append(e.Weights, b.ended.count)
	}
	return e
}
