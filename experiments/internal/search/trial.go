package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/losslab/losslab/experiments/internal/estimate"
	"github.com/losslab/losslab/experiments/internal/metrics"
	"github.com/losslab/losslab/experiments/internal/observe"
	"github.com/losslab/losslab/experiments/internal/outcome"
	"github.com/losslab/losslab/experiments/scenario"
	"github.com/losslab/losslab/results"
)

// trial is what the simulation has shown of one setting.
type trial struct {
	// Observation is the first run, which gives the objective. Every setting's
	// has the same jobs, so that their differences are sharp.
	*observe.Observation
	run     scenario.Run
	remarks []outcome.Remark
	// nested says that it shares its runs with other counts.
	nested bool

	// longest is the run of the greatest effort, and evidence what that says of each constraint.
	longest  *observe.Observation
	effort   effort
	evidence []evidence
	// score goes by the estimates, and cautious by the worse ends of their intervals.
	score, cautious score
	// leastLoss is the score's loss, or for a rare objective the least that it may be.
	leastLoss float64

	// rare says what is for splitting to measure, and unsplittable why it cannot.
	rare         rarity
	unsplittable string
	// split is the first run, which observer pooled, with the values of splitting. It is nil without any.
	split    *observe.Observation
	observer *observe.Observer
	// splitEffort and splitWork are those of the last task that split it, or 0.
	splitEffort effort
	splitWork   float64
	// beyond, if set, rules it out without splitting.
	beyond *witness
}

// evidence is the estimate of a constrained metric.
type evidence struct {
	scenario.Constraint
	value, low, high float64
	// few says that it rests on few events, or on few visits to a regime.
	few bool
	// rare says that it is for splitting to measure, and split that it has.
	rare, split bool
	splitDoubt  estimate.SplitDoubt
	// doubt and biased are those of the run, as far as they hold for this value.
	doubt  string
	biased bool
}

func (e evidence) feasibility() results.Feasibility {
	switch {
	case e.splitDoubt > estimate.TooRare:
		return results.InDoubt
	case e.Holds(e.low) && e.Holds(e.high):
		return results.Feasible
	case e.Holds(e.low) || e.Holds(e.high):
		return results.InDoubt
	}
	return results.Infeasible
}

// looks is about how often a setting near a bound is looked at before the search
// ends. Each look is a chance of a wrong verdict, so they share run.confidence's.
const looks = 5

func sharedConfidence(r scenario.Run) float64 { return 1 - (1-r.Confidence)/looks }

// weigh takes in a longer run of the setting.
func (t *trial) weigh(g goal, candidate int, e effort, observer *observe.Observer, subject *metrics.Subject) {
	if t.longest, t.effort = observer.Finish(subject), e; t.Observation == nil {
		t.Observation, t.observer = t.longest, observer
	}
	t.rate(g, candidate)
}

// takeSplit takes in what splitting found. A doubtful value says less than an earlier bound did.
func (t *trial) takeSplit(g goal, candidate int, observed *observe.Observation) {
	before := *t
	t.split, t.beyond = observed, nil
	t.rate(g, candidate)
	if before.cautious.feasible() && t.doubtfulSplit() {
		*t = before
	}
}

// rate scores the setting afresh.
func (t *trial) rate(g goal, candidate int) {
	if t.evidence = nil; max(t.Stability, t.longest.Stability) != estimate.Steady {
		t.score, t.cautious = unstableScore, unstableScore
		return
	}
	confidence := t.run.Confidence
	if !t.Recorded {
		confidence = sharedConfidence(t.run)
	}
	if t.split != nil && t.rare.objective > 0 {
		t.Observation = t.split
	}
	var objective estimate.Estimate
	t.score = g.rateObjective(candidate, func(key metrics.Key) (value float64, ok bool) {
		objective, ok = t.Estimate(t.Measure(key))
		return objective.Value, ok
	})
	t.cautious, t.leastLoss = t.score, t.score.loss
	if t.rareObjective() {
		t.leastLoss, _ = objective.Interval(confidence)
	}
	for i, c := range g.Constraints {
		observed := t.longest
		if t.split != nil && t.rare.constraints[i] {
			observed = t.split
		}
		estimated, ok := observed.Estimate(observed.Measure(metricKey(c.Metric, c.Class)))
		shown := evidence{
			Constraint: c, value: estimated.Value, few: estimated.Scant() && !estimated.Split(), rare: t.rare.constraints[i],
			split: estimated.Split(), splitDoubt: estimated.SplitDoubt(), doubt: observed.DoubtAbout(estimated), biased: observed.Biased,
		}
		if shown.split {
			shown.biased = shown.doubt != ""
		}
		shown.low, shown.high = estimated.Interval(confidence)
		t.evidence = append(t.evidence, shown)
		t.score.known, t.cautious.known = t.score.known && ok, t.cautious.known && ok
		g.hold(&t.score, i, shown.value)
		g.hold(&t.cautious, i, shown.low)
		g.hold(&t.cautious, i, shown.high)
		if shown.splitDoubt > estimate.TooRare {
			g.hold(&t.cautious, i, 1)
		}
	}
	if w := t.beyond; w != nil {
		t.score.violation, t.score.broken, t.score.brokenValue = w.score.violation*float64(1+w.steps), w.score.broken, w.score.brokenValue
		t.cautious = t.score
	}
}

// feasibility is what the intervals say. That a trace breaks a constraint is a fact.
func (t *trial) feasibility() results.Feasibility {
	switch {
	case t.cautious.feasible():
		return results.Feasible
	case !t.score.known, t.score.unstable, t.beyond != nil, t.Recorded && !t.score.feasible(), t.first(results.Infeasible) != nil:
		return results.Infeasible
	}
	return results.InDoubt
}

func (t *trial) inDoubt() bool { return t.feasibility() == results.InDoubt }

// first returns the first constraint of which the intervals say this, or nil.
func (t *trial) first(feasibility results.Feasibility) *evidence {
	for i := range t.evidence {
		if t.evidence[i].feasibility() == feasibility {
			return &t.evidence[i]
		}
	}
	return nil
}

// unproven reports whether the setting seems feasible only for want of events.
// To see no loss in a short run does not show a blocking below 1e-7.
func (t *trial) unproven() bool {
	return !t.Recorded && t.score.feasible() && slices.ContainsFunc(t.evidence, func(e evidence) bool {
		return e.few && e.feasibility() == results.InDoubt
	})
}

// reliable reports whether other settings can be measured against this one.
func (t *trial) reliable(g goal) bool {
	biased := t.Biased
	if t.split != nil && (g.axis >= 0 || t.rare.objective > 0) {
		_, biased = t.doubts(g)
	}
	return t.score.feasible() && !biased && !t.unproven()
}

// jobs is about what a run of the setting at some effort would take.
func (t *trial) jobs(e effort) float64 {
	return t.longest.Sample.Total(estimate.Offered) * e.factor() / t.effort.factor()
}

// wantsLongerRun reports whether the setting has a doubt that is not for splitting to settle.
func (t *trial) wantsLongerRun() bool { return t.inDoubt() && t.plainDoubt() != nil }

func (t *trial) plainDoubt() *evidence {
	for i, e := range t.evidence {
		leftToSplitting := e.split || e.rare && t.unsplittable == ""
		if e.feasibility() == results.InDoubt && !leftToSplitting {
			return &t.evidence[i]
		}
	}
	return nil
}

// rareObjective reports whether the objective is a blocking that only splitting can rank.
func (t *trial) rareObjective() bool { return t.rare.objective > 0 && t.score.loss <= t.rare.objective }

// unsplit reports whether the setting may be feasible, and has a rare value that splitting has not measured.
func (t *trial) unsplit() bool {
	return t.split == nil && t.feasibility() != results.Infeasible &&
		(t.rareObjective() || slices.ContainsFunc(t.evidence, func(e evidence) bool { return e.rare && e.feasibility() == results.InDoubt }))
}

// awaitsSplit is unsplit for a setting that can be split. The trial may be nil.
func (t *trial) awaitsSplit() bool { return t != nil && t.unsplittable == "" && t.unsplit() }

// doubtfulSplit reports whether a split value may be too low, whatever its interval says.
func (t *trial) doubtfulSplit() bool {
	return slices.ContainsFunc(t.evidence, func(e evidence) bool { return e.splitDoubt > estimate.TooRare })
}

// splitInDoubt reports whether a split value leaves open that the setting is feasible.
func (t *trial) splitInDoubt() bool {
	return t.inDoubt() && slices.ContainsFunc(t.evidence, func(e evidence) bool { return e.split && e.feasibility() == results.InDoubt })
}

// breaksRare reports whether the setting's own runs show that it breaks a rare constraint.
func (t *trial) breaksRare() bool {
	return slices.ContainsFunc(t.evidence, func(e evidence) bool { return e.rare && e.feasibility() == results.Infeasible })
}

// excess is the logarithm of a value over its bound, for the rare constraint that
// fares worst. Wary goes by the upper limits.
func (t *trial) excess(wary bool) float64 {
	worst := math.Inf(-1)
	for _, e := range t.evidence {
		if value := e.value; e.rare {
			if wary && e.split {
				value = e.high
			}
			worst = max(worst, math.Log(value/e.Bound))
		}
	}
	return worst
}

// measuresRare reports whether the excess rests on enough losses to draw a line through.
func (t *trial) measuresRare() bool {
	return slices.ContainsFunc(t.evidence, func(e evidence) bool {
		return e.rare && e.value > 0 && (!e.few || e.feasibility() == results.Infeasible)
	})
}

// doubts says why what the goal names may be wrong, and whether the values may be, and
// not only their intervals. Few of a plain run's doubts hold for split values.
func (t *trial) doubts(g goal) (doubt string, biased bool) {
	switch {
	case t.split == nil, g.axis < 0 && t.rare.objective == 0:
		return t.longest.Doubt, t.longest.Biased
	case g.axis < 0:
		objective, _ := t.Estimate(t.Measure(g.objective()))
		doubt = t.DoubtAbout(objective)
		biased = doubt != ""
	}
	for _, e := range t.evidence {
		doubt, biased = cmp.Or(doubt, e.doubt), biased || e.biased
	}
	return doubt, biased
}
