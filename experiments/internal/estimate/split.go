package estimate

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"
)

// Split is what multilevel splitting measured of the blocking of one class.
type Split struct {
	// Paths holds independent estimates of the blocking, each from as many main paths.
	// Every class has as many, and those at one index may come from the same paths.
	// It is empty if the class was not measured.
	Paths []float64
	// Unseen is how much higher the blocking may be for what the paths did not reach.
	// Where they lost no job, it is the upper bound.
	Unseen float64
	// Uneven says that the paths with the most copies are missing, since the work ran
	// out. The mean may then be too low, whatever the spread of Paths.
	Uneven bool
}

const (
	// A value is doubtful if its effective number of paths, (Σx)²/Σx², is below
	// fewestPaths, or if one path holds more than largestShare of it.
	fewestPaths, largestShare = 10, 0.2
	// Paths that missed the largest values understate their skewness too. So it is taken
	// to be at least leastSkew times their coefficient of variation, as a lognormal's is.
	// For very small chances it takes leastFarSkew to keep lognormal values' false alarms down.
	leastSkew, leastFarSkew = 3, 8
	// mostUnseen is the share of a value past which Unseen makes it doubtful.
	mostUnseen = 0.5
	// A doubtful value is taken to be up to unevenShortfall times what was measured. An uneven
	// class makes a sum uneven if that is more than unevenShare of the sum's half-width.
	unevenShortfall, unevenShare = 10, 0.1
	// A value of zero rules out only what is farAboveBound times its bound.
	farAboveBound = 100
	// usualChance is that of the interval by which a value's doubts are judged.
	usualChance = 0.05
)

// SplitDoubt is why a value that splitting measured confirms nothing.
type SplitDoubt int

// The doubts, from the slightest. Only TooRare can still rule a model out.
const (
	NoDoubt    SplitDoubt = iota
	TooRare               // no path lost a job, so there is only a bound
	FewPaths              // a few paths carry the value
	Unreached             // much of the value may lie where no path went
	Unmeasured            // it leaves out a class
)

// spread is what the interval of a split value needs.
type spread struct {
	values []float64
	// skewness is that of the values, and variation their coefficient of variation.
	skewness, variation float64
	unseen              float64
	doubt               SplitDoubt
}

// Estimate returns the mean of the paths. Its interval allows for their skew.
func (s Split) Estimate() Estimate {
	n := float64(len(s.Paths))
	if n == 0 {
		return Estimate{}
	}
	mean, p := floats.Sum(s.Paths)/n, &spread{values: s.Paths, unseen: s.Unseen}
	e := Estimate{Value: min(mean, 1), Batches: len(s.Paths), max: 1, paths: p}
	// Moments are of the values over their mean, which cannot underflow.
	var second, third float64
	if mean > 0 {
		for _, x := range s.Paths {
			d := x/mean - 1
			second, third = second+d*d/n, third+d*d*d/n
		}
	}
	if second > 0 && n > 1 {
		p.variation, p.skewness = math.Sqrt(second*n/(n-1)), third/(second*math.Sqrt(second))
		e.StdErr = mean * p.variation / math.Sqrt(n)
	}
	switch {
	case s.Uneven, mean > 0 && (n/(1+second) < fewestPaths || floats.Max(s.Paths) > largestShare*n*mean):
		p.doubt = FewPaths
	case mean == 0 && s.Unseen > 0:
		p.doubt = TooRare
	case s.Unseen >= mostUnseen*mean: // as is a zero without a bound
		p.doubt = Unreached
	}
	return e
}

// SumOfSplits returns the weighted sum of the splits, path by path. It leaves out
// those that were not measured.
func SumOfSplits(splits []Split, weights []float64) Split {
	var sum Split
	uneven := 0.0
	for c, s := range splits {
		if len(s.Paths) == 0 {
			continue
		}
		if sum.Paths == nil {
			sum.Paths = make([]float64, len(s.Paths))
		}
		floats.AddScaled(sum.Paths, weights[c], s.Paths)
		sum.Unseen += weights[c] * s.Unseen
		if s.Uneven {
			// Without a loss or a bound, an uneven class may be anything.
			uneven += weights[c] * cmp.Or(floats.Sum(s.Paths)/float64(len(s.Paths))+s.Unseen, 1)
		}
	}
	low, high := sum.Estimate().Interval(1 - usualChance)
	sum.Uneven = unevenShortfall*uneven > unevenShare*(high-low)/2
	return sum
}

// Split reports whether splitting measured the value, or a side of the difference.
func (e Estimate) Split() bool { return e.paths != nil || e.sides != nil }

// SplitDoubt says why a split value is [Estimate.Scant]. A difference has the
// greater doubt of its sides.
func (e Estimate) SplitDoubt() SplitDoubt {
	switch {
	case e.paths != nil:
		return e.paths.doubt
	case e.sides != nil:
		return max(e.sides.first.SplitDoubt(), e.sides.second.SplitDoubt())
	}
	return NoDoubt
}

// WithOthers adds to a split value the classes that have no paths: the part that
// is known exactly, and the most that those which were not measured may add.
func (e Estimate) WithOthers(known, unmeasured float64) Estimate {
	p := *e.paths
	_, high := e.Interval(1 - usualChance)
	switch {
	case unmeasured > 0:
		p.doubt, p.unseen = Unmeasured, p.unseen+unmeasured
	case farAboveBound*high < rounding*known: // what the paths found is lost in rounding
		p.doubt = NoDoubt
	}
	e.Value, e.min, e.paths = min(e.Value+known, 1), known, &p
	return e
}

// splitBounds is [Estimate.bounds] for a split value.
func (e Estimate) splitBounds(chance float64, farTail bool) (low, high float64) {
	below, above := e.splitNoise(chance, farTail)
	unseen := e.paths.unseen
	switch {
	case !farTail:
	case e.paths.doubt == NoDoubt:
		unseen *= unseenBursts(chance) / unseenBursts(usualChance)
	case e.paths.doubt == TooRare:
		return math.Inf(-1), e.Value + farAboveBound*unseen
	default:
		return math.Inf(-1), math.Inf(1)
	}
	return max(e.Value-below, e.min), min(e.Value+above+unseen, e.max)
}

// splitNoise is how far the truth may lie below and above the mean of the paths.
// Below, it is Student's limit, which is cautious for values skewed to the right.
// Above, it is Student's on the scale log(x + c), with the c that removes the
// skewness of the t statistic to the first order of its Edgeworth expansion.
//
// References:
//   - Hall (1992), On the removal of skewness by transformation, doi:10.1111/j.2517-6161.1992.tb01876.x
func (e Estimate) splitNoise(chance float64, farTail bool) (below, above float64) {
	score, p := studentQuantile(chance, e.freedom()), e.paths
	if e.StdErr == 0 {
		return 0, 0
	}
	least := leastSkew * p.variation
	if farTail {
		least = leastFarSkew * p.variation
	}
	skew := max(p.skewness, least) / math.Sqrt(float64(e.Batches))
	bend := 2 * skew / 3
	return score * e.StdErr, (math.Expm1(bend*score)/bend + skew/6) * e.StdErr
}
