package estimate

import (
	"cmp"
	"math"
	"sync"

	"gonum.org/v1/gonum/stat/distuv"
)

// rounding is the relative difference that arithmetic alone may cause.
const rounding = 1e-9

// Estimate is a simulated value with its uncertainty.
type Estimate struct {
	Value, StdErr float64
	// Batches is how many batches it rests on. With one there is no interval.
	Batches int

	min, max float64
	rarities []rarity
	events   bool
	// effects are those of the regimes that the run entered too seldom.
	effects []Effect
	// exposures are to the long jobs that the run may not have met.
	exposures []exposure
	// discord is set for a paired difference: see [Sample.discord].
	discord float64
	// controls counts those that the value was regressed on. They may explain all
	// the noise of a run that lost no job, so farUnseen is how far one burst of
	// what it did not see would move the value. Unseen is the same for an ordinary
	// interval, and fades as more of the batches show such a burst.
	controls          int
	unseen, farUnseen float64
	// tail is set for a percentile: the wait over which the share above it falls by a factor of e.
	tail float64
	// headroom is set for a percentile of zero: how much of an error it takes before
	// so many jobs wait that the percentile is one of their waits. Onset is the shortest of those.
	headroom, onset float64
	// paths is set for a value that splitting measured, and sides for a difference
	// from one. Either takes the place of all the allowances above.
	paths *spread
	sides *sides
	// addends are the split values that are part of Value.
	addends []addend
}

// Interval is the confidence interval. It is Student's, except that where
// events are rare it is wider on the side of more events. It never goes beyond
// the values that are possible.
func (e Estimate) Interval(confidence float64) (low, high float64) {
	return e.bounds(1-confidence, false)
}

// Plausible is the range of values that a test with this chance of a false alarm
// cannot rule out. It is meant for very small chances, at which it is more
// cautious than [Estimate.Interval].
func (e Estimate) Plausible(falseAlarm float64) (low, high float64) {
	return e.bounds(falseAlarm, true)
}

// Excludes reports whether a value is not [Estimate.Plausible].
func (e Estimate) Excludes(value, falseAlarm float64) bool {
	if e.Batches < 2 {
		return false
	}
	low, high := e.Plausible(falseAlarm)
	slack := rounding * math.Abs(value)
	return value < low-slack || value > high+slack
}

// bounds returns an interval that misses the truth with this chance. FarTail
// asks for the more cautious limits that a very small chance needs.
func (e Estimate) bounds(chance float64, farTail bool) (low, high float64) {
	switch {
	case e.addends != nil:
		return e.sumBounds(chance, farTail)
	case e.paths != nil:
		return e.splitBounds(chance, farTail)
	case e.sides != nil:
		return e.sides.bounds(chance, farTail)
	}
	score := studentQuantile(chance, e.freedom())
	noise := score * e.StdErr
	below, above := noise, noise
	for _, r := range e.rarities {
		fewer, more := r.skew(chance, score, farTail)
		if !e.events || len(e.rarities) > 1 { // one term among several may widen the interval, but not narrow it
			fewer = max(0, fewer)
		}
		if r.weight < 0 {
			fewer, more = more, fewer
		}
		below, above = below+fewer, above+more
	}
	// What the run did not see is independent of its noise, so they add as squares.
	down, up := e.unvisited(chance, farTail)
	discord := unseenBursts(chance) * max(e.discord, e.unseen)
	if farTail {
		discord = max(discord, unseenBursts(chance)*e.farUnseen)
	}
	if down+discord > 0 {
		below = max(below, math.Hypot(noise, down+discord))
	}
	if up+discord > 0 {
		above = max(above, math.Hypot(noise, up+discord))
	}
	if shift := e.unmet(chance); shift > 0 {
		above = withShift(above, shift, farTail)
	} else if shift < 0 {
		below = withShift(below, -shift, farTail)
	}
	if above -= e.headroom; above > 0 {
		above += e.onset
	}
	if e.tail > 0 { // a percentile follows the logarithm of its share, which may be near 0
		below = -e.tail * math.Log(max(0, 1-below/e.tail))
	}
	low, high = e.Value-max(0, below), e.Value+max(0, above)
	if e.min < e.max {
		low, high = max(low, min(e.min, e.Value)), min(high, max(e.max, e.Value))
	}
	return low, high
}

// withShift widens one side of an interval for the long jobs that a run may lack.
// Such a run also understates its noise, so the cautious limits add the two in full.
func withShift(side, shift float64, farTail bool) float64 {
	if farTail {
		return side + shift
	}
	return math.Hypot(side, shift)
}

// freedom is the degrees of freedom of the standard error.
func (e Estimate) freedom() int { return max(1, e.Batches-1-e.controls) }

// Few reports whether the value counts events, and saw too few of them.
func (e Estimate) Few() bool {
	return e.events && len(e.rarities) == 1 && e.rarities[0].bursts() < enoughBursts
}

// Scant reports whether the value rests on too few events, or too few visits to
// a regime, to confirm anything. It can still rule out what is far off, unless
// its [Estimate.SplitDoubt] forbids that.
func (e Estimate) Scant() bool {
	return e.Few() || e.Unvisited() != nil || e.SplitDoubt() != NoDoubt || e.RestsOnDoubtfulSplit()
}

// Lengthening is about how many times longer the run must be to settle a scant
// value: to see the bursts that bring a half-width to 10%. Where no event was
// seen it goes by expected, what the value is thought to be. If that is zero
// too, known is false and the factor is only a lower bound.
func (e Estimate) Lengthening(expected float64) (factor float64, known bool) {
	if e.Split() || e.RestsOnDoubtfulSplit() { // doubtful paths do not show how many more it takes
		return 1, false
	}
	if regime := e.Unvisited(); regime != nil {
		return plentyOfBursts / cmp.Or(regime.Visits, 1), regime.Visits > 0
	}
	r := e.rarities[0]
	switch {
	case r.mean > 0:
		return plentyOfBursts / r.bursts(), true
	case expected > 0 && r.weight > 0:
		return plentyOfBursts * max(1, r.weight*r.burst/expected), true
	}
	return plentyOfBursts, false
}

// normalQuantile is the z that |Z| exceeds with this chance.
func normalQuantile(chance float64) float64 { return -distuv.UnitNormal.Quantile(chance / 2) }

type quantileKey struct {
	chance  float64
	freedom int
}

// quantiles saves a sweep from inverting the same distribution for every row.
var quantiles sync.Map

// studentQuantile is the t that |T| exceeds with this chance.
func studentQuantile(chance float64, freedom int) float64 {
	key := quantileKey{chance, freedom}
	if t, ok := quantiles.Load(key); ok {
		return t.(float64)
	}
	t := -distuv.StudentsT{Sigma: 1, Nu: float64(freedom)}.Quantile(chance / 2)
	quantiles.Store(key, t)
	return t
}
