package estimate

import "math"

const (
	// With fewer independent bursts than this, nothing is said to agree.
	enoughBursts = 16
	// With more than this, the Student-t interval needs no help.
	plentyOfBursts = 400
	// A burst's size is taken from the data alone once this many batches show one.
	enoughBatchesSeen = 10
)

// rarity describes a term whose events come in bursts, as a Poisson number of
// bursts of one size.
type rarity struct {
	// weight is the term's, negated where the shortfall is what is rare.
	weight       float64
	mean, stdErr float64
	// burst is what one burst adds to the mean.
	burst float64
	// sparse says that too few batches had any to measure the burst.
	sparse bool
}

func newRarity(term Term, mean, stdErr, total float64, seen, batches int) rarity {
	r := rarity{weight: term.Weight, mean: mean, stdErr: stdErr, burst: term.Burst / total, sparse: true}
	if term.nearCeiling(mean) {
		r.weight, r.mean = -r.weight, term.Ceiling-mean
	}
	if seen == 0 || r.mean <= 0 {
		r.mean = 0
		return r
	}
	measured := stdErr * stdErr / r.mean
	trust := min(1, float64(seen)/float64(min(enoughBatchesSeen, batches)))
	r.sparse = trust < 1
	if term.Count {
		measured = max(measured, 1/total)
	}
	if measured > 0 || !r.sparse {
		r.burst = max(measured, math.Pow(measured, trust)*math.Pow(r.burst, 1-trust))
	}
	return r
}

func (r rarity) bursts() float64 {
	if r.burst == 0 {
		return math.Inf(1)
	}
	return r.mean / r.burst
}

// above is how far the truth may lie above the mean, at a normal or Student
// quantile of score: Byar's form of the exact Poisson limit.
func (r rarity) above(score float64) float64 {
	k := r.bursts() + 1
	return r.burst*k*cube(1-1/(9*k)+score/(3*math.Sqrt(k))) - r.mean
}

// farAbove is above for the far tail. Bursts vary in size, and a run that saw
// few of them also underrates their variance, so the limit is set on a log scale.
func (r rarity) farAbove(score float64) float64 {
	k := r.bursts() + 1
	return r.burst*k*math.Exp(score/math.Sqrt(k)) - r.mean
}

// below is the counterpart of above.
func (r rarity) below(score float64) float64 {
	k := r.bursts()
	if k == 0 {
		return 0
	}
	return r.mean * (1 - cube(max(0, 1-1/(9*k)-score/(3*math.Sqrt(k)))))
}

func cube(x float64) float64 { return x * x * x }
