// Package observe pools the replications of a point, and says how far its
// estimates can be trusted.
package observe

import (
	"fmt"
	"slices"

	"github.com/losslab/losslab/experiments/internal/estimate"
	"github.com/losslab/losslab/experiments/internal/metrics"
	"github.com/losslab/losslab/experiments/internal/outcome"
	"github.com/losslab/losslab/experiments/internal/traffic"
	"github.com/losslab/losslab/experiments/internal/verdict"
	"github.com/losslab/losslab/experiments/scenario"
	"github.com/losslab/losslab/results"
)

// Observation is the simulation of one point, with its replications pooled.
type Observation struct {
	Sample   estimate.Sample
	Measures []metrics.Measure
	// Doubt, if set, says why the intervals may be wrong, and Biased that the
	// values may be too.
	Doubt  string
	Biased bool
	// Recorded says that the jobs are those of a trace.
	Recorded bool
	// Stability is that of the queue, in the replication that fared worst.
	Stability estimate.Stability
	// WarmupTime and WarmupJobs are what was cut from a replication, on average.
	WarmupTime, WarmupJobs float64
	// Remarks say which estimator was used, where that is not a matter of course.
	Remarks []outcome.Remark

	heavyTailed, pricedWaiting bool
	// maySplit reports whether splitting could measure a blocking that the run saw too seldom.
	maySplit func(results.Scope) bool
	split    splitting
}

// Observer pools replications one by one, so that they need not all be held.
type Observer struct {
	Observation
	scenario *scenario.Scenario
	profile  traffic.Profile
	pool     estimate.Pool
	splits   []estimate.Split
	// choosing leaves the estimator to the observer, unless the scenario names one.
	choosing bool
}

// New returns the observer of a point.
func New(s *scenario.Scenario) *Observer {
	o := &Observer{scenario: s}
	o.Recorded = s.Trace != nil
	o.pricedWaiting = s.Costs.Waiting != 0
	if s.Trace == nil {
		o.profile = traffic.Describe(s.Classes)
		o.heavyTailed = o.profile.HeavyTailed
	}
	o.pool = estimate.Pool{Batches: s.Run.Batches, Replications: s.Run.Replications, Memory: o.profile.Memory, SameJobs: o.Recorded}
	return o
}

// Add takes in the next replications.
func (o *Observer) Add(replications ...estimate.Replication) {
	for _, r := range replications {
		if r.Chained {
			o.choosing, o.pool.Batches = true, traffic.Batches(o.scenario.Run)
		}
		if len(r.Splits) > 0 {
			o.splits = r.Splits
		}
		o.pool.Add(r)
		o.Stability = max(o.Stability, r.Stability)
		o.WarmupTime += r.WarmupTime / float64(o.pool.Replications)
		o.WarmupJobs += float64(r.WarmupJobs) / float64(o.pool.Replications)
	}
}

// Finish returns the observation, once every replication is in.
func (o *Observer) Finish(subject *metrics.Subject) *Observation {
	if !o.Recorded {
		o.pool.Queues = metrics.Queues(subject, o.scenario)
	}
	o.Sample = o.pool.Sample()
	o.Measures = metrics.Measures(subject, o.scenario, o.Sample)
	o.Doubt = o.bias(subject)
	o.Biased = o.Doubt != ""
	switch {
	case o.Stability != estimate.Steady:
		o.Doubt, o.Biased = unsteady[o.Stability].doubt, true
	case !o.Sample.Short:
	case o.Recorded:
		o.Doubt = "the trace changes too slowly for its length, so the interval may be too narrow"
	case o.Biased:
		o.Doubt = "the run is too short to tell, and " + o.Doubt
	default:
		o.Doubt = "the run is too short to tell: its batches are still correlated; raise run.jobs or run.replications"
	}
	o.split = o.weighSplits(subject)
	o.maySplit = o.splittable(subject)
	o.Remarks = o.control(subject)
	return &o.Observation
}

const fewLargeBatches = "too few of the largest batches of jobs come in the run; raise run.jobs"

// bias says why the values themselves, and not only their intervals, may be off.
func (o *Observer) bias(subject *metrics.Subject) string {
	if o.Recorded {
		return ""
	}
	length := o.Sample.Total(estimate.Time) / float64(o.pool.Replications)
	class, unseen := metrics.Unseen(subject, o.Sample)
	switch {
	case o.profile.Blurred(o.WarmupTime + length):
		return "the services are too short for the clock of so long a run; lower run.jobs, and raise run.replications"
	case o.profile.Partial(length):
		return "the run covers only part of a cycle of the frames; raise run.jobs"
	case o.profile.FewLargeBatches(o.Sample.Total(estimate.Time)):
		return fewLargeBatches
	case unseen:
		return fmt.Sprintf("too few jobs of class %q were served; raise run.jobs", class)
	case metrics.LongJobs(subject, o.scenario, o.Sample.Total(estimate.Time)).TooFew():
		return "too few of the longest services come in the run; raise run.jobs"
	case o.Sample.Unsettled || o.profile.Unfilled(o.WarmupTime, length, o.pool.Replications):
		return "the system had not settled when measuring began; raise run.warmup"
	case slices.ContainsFunc(o.pool.Queues, func(queue estimate.Walk) bool { return queue.Unfilled(o.WarmupTime, length, o.pool.Replications) }):
		return "the queue had not reached its usual length when measuring began; raise run.warmup"
	}
	return ""
}

// Measure returns how a value is read, or nil if the point has no such value.
func (o *Observation) Measure(key metrics.Key) *metrics.Measure {
	for i := range o.Measures {
		if o.Measures[i].Key == key {
			return &o.Measures[i]
		}
	}
	return nil
}

// Estimate estimates a value. A count is a fact, and has no interval.
func (o *Observation) Estimate(m *metrics.Measure) (estimate.Estimate, bool) {
	switch {
	case m == nil || o.Lacks(m.Metric):
		return estimate.Estimate{}, false
	case m.Count != nil:
		return estimate.Estimate{Value: o.Sample.Total(m.Count)}, true
	}
	if e := o.splitValue(m.Key); e != nil {
		return *e, true
	}
	rest, weight := o.unpriced(m.Quantity)
	e, ok := o.Sample.Estimate(rest)
	return o.repriced(e, weight), ok
}

// Judge returns the judge of this observation, with no comparisons counted yet.
func (o *Observation) Judge(run scenario.Run) verdict.Judge {
	return verdict.Judge{
		Confidence: run.Confidence, Tolerance: run.Tolerance,
		Doubtful: o.Doubt != "", SplitDoubtful: o.split.doubt != "", HeavyTailed: o.heavyTailed, Recorded: o.Recorded,
	}
}
