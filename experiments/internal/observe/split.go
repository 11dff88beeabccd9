package observe

import (
	"fmt"
	"slices"

	"github.com/losslab/losslab/experiments/internal/estimate"
	"github.com/losslab/losslab/experiments/internal/metrics"
	"github.com/losslab/losslab/results"
)

// splitting is what takes the place of the plain run's blocking.
type splitting struct {
	// blocking has the whole system's and that of each class with paths. It is
	// empty if the point was not split.
	blocking map[results.Scope]estimate.Estimate
	// doubt is the one of the run's doubts that holds for the paths too.
	doubt string
	// unmeasured names a class that the overall blocking leaves out.
	unmeasured string
	// budget is the key that buys more paths.
	budget string
	// rate is that of all arrivals.
	rate float64
}

// Split reports whether splitting measured the blocking.
func (o *Observation) Split() bool { return len(o.split.blocking) > 0 }

// splitValue returns what splitting measured of a value, or nil.
func (o *Observation) splitValue(key metrics.Key) *estimate.Estimate {
	if e, ok := o.split.blocking[key.Scope]; ok && key.Metric == results.Blocking {
		return &e
	}
	return nil
}

// unpriced takes the price of lost jobs out of a value, if splitting measured those. It
// returns the rest, and what the value gains for each unit of blocking.
func (o *Observation) unpriced(q estimate.Quantity) (rest estimate.Quantity, weight float64) {
	i := slices.IndexFunc(q.Terms, func(t estimate.Term) bool { return t.PricesLosses })
	if i < 0 || !o.Split() {
		return q, 0
	}
	weight = q.Terms[i].Weight * o.split.rate
	q.Terms = slices.Delete(slices.Clone(q.Terms), i, i+1)
	return q, weight
}

// repriced puts the price of lost jobs back into a value.
func (o *Observation) repriced(e estimate.Estimate, weight float64) estimate.Estimate {
	if weight == 0 {
		return e
	}
	return e.Plus(weight, o.split.blocking[results.All])
}

// DoubtAbout says why the run's interval for a value may be wrong, or is empty.
// The paths of a split value are independent and warm up by themselves, so few
// of the run's doubts hold for it.
func (o *Observation) DoubtAbout(e estimate.Estimate) string {
	if e.Split() {
		return o.split.doubt
	}
	return o.Doubt
}

// WithSplits returns what the finished observation would be, had it these splits too.
func (o *Observer) WithSplits(subject *metrics.Subject, splits []estimate.Split) *Observation {
	with := *o
	with.splits = splits
	return with.Finish(subject)
}

// weighSplits estimates the blocking from the splits, if any class has paths.
func (o *Observer) weighSplits(subject *metrics.Subject) (s splitting) {
	if len(o.splits) != len(subject.Classes) {
		return s
	}
	s.blocking = make(map[results.Scope]estimate.Estimate)
	shares := subject.Shares()
	var known, unmeasured float64
	for c, class := range subject.Classes {
		switch scope := results.Class(class.Name); {
		case len(o.splits[c].Paths) > 0:
			s.blocking[scope] = o.splits[c].Estimate()
		case class.TooBig:
			known += shares[c]
		case metrics.WaitsForEver(o.scenario, c):
		case shares[c] > 0:
			unmeasured, s.unmeasured = unmeasured+shares[c]*o.plainBound(scope), class.Name
		}
	}
	if len(s.blocking) == 0 {
		return splitting{}
	}
	s.blocking[results.All] = estimate.SumOfSplits(o.splits, shares).Estimate().WithOthers(known, unmeasured)
	switch {
	case o.Stability != estimate.Steady:
		s.doubt = unsteady[o.Stability].doubt
	case o.profile.FewLargeBatches(o.Sample.Total(estimate.Time)):
		s.doubt = fewLargeBatches
	case o.heavyTailed: // No path is long enough to gather a crowd of the longest jobs.
		s.doubt = "some service times have no variance, so the value may be too low"
	}
	s.rate = subject.Rate()
	s.budget = "run.jobs"
	if o.choosing {
		s.budget = "run.max_jobs"
	} else if o.scenario.Run.Time > 0 {
		s.budget = "run.time"
	}
	return s
}

// plainBound is the most that a class's blocking may be, by the plain run.
func (o *Observer) plainBound(class results.Scope) float64 {
	e, ok := o.Sample.Estimate(o.Measure(metrics.Key{Metric: results.Blocking, Scope: class}).Quantity)
	if _, high := e.Interval(o.scenario.Run.Confidence); ok && high > 0 {
		return high
	}
	return 1
}

// splitNote is the note of a split value. The conclusion knows each by its first words.
func (o *Observation) splitNote(e estimate.Estimate) string {
	var note string
	switch e.SplitDoubt() {
	case estimate.NoDoubt:
		return o.split.doubt
	case estimate.TooRare:
		if note = "too few jobs were lost even in splitting, which gives only a bound"; o.split.doubt == "" {
			return note
		}
	case estimate.FewPaths:
		note = "splitting rests on a few of its paths, so the value may be too low"
	case estimate.Unreached:
		note = "splitting reached too few of the losses, so the value may be too low"
	case estimate.Unmeasured:
		note = fmt.Sprintf("splitting did not measure class %q, so the value may be too low", o.split.unmeasured)
	}
	if o.split.doubt != "" {
		return note + "; " + o.split.doubt
	}
	return note + "; raise " + o.split.budget
}
