package observe

import (
	"slices"

	"github.com/losslab/losslab/experiments/internal/metrics"
	"github.com/losslab/losslab/experiments/internal/redraw"
	"github.com/losslab/losslab/experiments/internal/traffic"
	"github.com/losslab/losslab/experiments/scenario"
	"github.com/losslab/losslab/results"
)

// Unsplittable says what in a scenario keeps its run from being split, whatever its
// policy. It completes "since ...", and is empty if nothing does.
func Unsplittable(s *scenario.Scenario, subject *metrics.Subject, profile func() traffic.Profile) string {
	sharesService := func(c scenario.Class) bool { return c.Arrivals.Batch != nil && c.Arrivals.Batch.SharedService }
	switch queued := metrics.Queued(s); {
	case s.Trace != nil:
		return "a trace has only one future"
	case subject.Lossless():
		return "a queue without a limit or patience loses no job"
	case queued && s.Queue.Backfill == scenario.EasyBackfill:
		return "easy backfilling plans with the times at which jobs end"
	case queued && s.Queue.Order == scenario.ShortestFirst:
		return "the queue's order goes by the times that jobs take"
	case queued && slices.ContainsFunc(s.Classes, sharesService):
		return "jobs that wait share their service time with jobs that run"
	case redraw.Tied(traffic.Classes(s.Classes)):
		return "evenly spaced arrivals may fall at the very time of other events"
	}
	if _, repeats := profile().CommonCycle(); !repeats {
		return "the classes' frames have no cycle in common"
	}
	return ""
}

// splittable reports whether it is worth advising splitting. It is not where the run has
// asked for it, or would have turned to it by itself, or where the policy has a queue of its own.
func (o *Observer) splittable(subject *metrics.Subject) func(results.Scope) bool {
	asked := o.scenario.Run.Estimator
	_, ownQueue := o.scenario.Policy.(metrics.Switcher)
	return func(scope results.Scope) bool {
		overall, _ := o.Estimate(o.Measure(metrics.Key{Metric: results.Blocking, Scope: results.All}))
		tried := asked == scenario.Splitting || asked == "" && o.choosing && (scope == results.All || overall.Few())
		return !tried && !o.Split() && !ownQueue && Unsplittable(o.scenario, subject, func() traffic.Profile { return o.profile }) == ""
	}
}
