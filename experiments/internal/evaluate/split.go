package evaluate

import (
	"context"
	"errors"

	"github.com/losslab/losslab/experiments/internal/estimate"
	"github.com/losslab/losslab/experiments/internal/metrics"
	"github.com/losslab/losslab/experiments/internal/observe"
	"github.com/losslab/losslab/experiments/internal/outcome"
	"github.com/losslab/losslab/experiments/internal/splitting"
	"github.com/losslab/losslab/experiments/internal/traffic"
	"github.com/losslab/losslab/experiments/scenario"
	"github.com/losslab/losslab/results"
	"github.com/losslab/losslab/sim"
)

// SplitFloor is the blocking below which a bound will do. The work grows with the square of the exponent.
const SplitFloor = 1e-20

// splitRun is what came of turning to splitting.
type splitRun struct {
	tried bool
	// splits is nil if the blocking stays plain. The remarks then say why.
	splits  []estimate.Split
	remarks []outcome.Remark
	work    int64
}

// wantsSplitting reports whether a run to a precision should turn to it now. A
// search has tasks of its own for that.
func (p point) wantsSplitting(o *observe.Observation) bool {
	return !p.Searching && p.suitsSplitting(o)
}

// leftToSearch reports whether a setting's blocking is so rare that its run need not
// measure it: the search splits it if it matters.
func (p point) leftToSearch(o *observe.Observation, blocking estimate.Estimate) bool {
	_, high := blocking.Interval(p.Run.Confidence)
	return p.Searching && high < RareLoss && p.suitsSplitting(o) && Unsplittable(p.Point) == ""
}

func (p point) suitsSplitting(o *observe.Observation) bool {
	// A plain run gets firstJobs to show its losses. Below rareBlocking, splitting is
	// the quicker way to a precision that would take it manyJobs.
	const firstJobs, rareBlocking, manyJobs = 1e6, 1e-4, 1e8
	if p.Run.Estimator != "" {
		return p.Run.Estimator == scenario.Splitting
	}
	jobs := o.Sample.Total(estimate.Offered)
	e, ok := o.Estimate(o.Measure(metrics.Key{Metric: results.Blocking, Scope: results.All}))
	if !ok || p.Subject.Lossless() || o.Stability != estimate.Steady || jobs < firstJobs*0.9 || e.Value > rareBlocking {
		return false
	}
	return e.Few() || jobs*p.shortfallOf(results.Blocking, e).factor > min(manyJobs, float64(p.Run.MaxJobs))
}

// split measures the blocking by splitting, once so many of run.max_jobs are spent.
func (p point) split(ctx context.Context, backlog estimate.Backlog, spent int64, progress func(int64)) (splitRun, error) {
	return p.splitTo(ctx, backlog, p.splitGoal(spent, progress))
}

func (p point) splitTo(ctx context.Context, backlog estimate.Backlog, goal splitting.Goal) (splitRun, error) {
	run, reason := splitRun{tried: true}, p.unsplittable(backlog)
	if reason == "" {
		var err error
		run.splits, run.work, err = splitting.Measure(ctx, p.splitSystem(backlog), goal)
		switch {
		case errors.Is(err, sim.ErrNoRewind):
			reason = p.noRewind()
		case errors.As(err, new(splitting.Unfit)):
			reason = err.Error()
		case err != nil:
			return run, err
		}
	}
	if reason != "" {
		run.remarks = []outcome.Remark{{Text: NotSplit + reason, Decisive: true}}
	}
	return run, nil
}

// NotSplit begins the remark on a blocking that splitting was to measure, and could not.
const NotSplit = "blocking was not estimated by splitting, since "

func (p point) noRewind() string {
	return "the policy " + p.Policy.Name() + " cannot go back to an earlier state"
}

// unsplittable says what in the scenario keeps its run from being split. It is empty if nothing does.
func (p point) unsplittable(backlog estimate.Backlog) string {
	if backlog.Stability != estimate.Steady {
		return "the queue does not settle"
	}
	return observe.Unsplittable(p.Scenario, &p.Subject, p.Profile)
}

// drawer is a policy that offers a job to only some servers, drawn at random.
type drawer interface {
	// Draws returns how many, and their weights unless those are equal.
	Draws() (servers int, weights []float64)
}

func (p point) splitSystem(backlog estimate.Backlog) splitting.System {
	s := splitting.System{Settling: backlog.Warmup}
	s.Cycle, _ = p.Profile().CommonCycle()
	s.Config = func(number int) (sim.Config, error) {
		own, err := p.Twin()
		if err != nil {
			return sim.Config{}, err
		}
		return point{own}.config(pilotReplication - 1 - number), nil
	}
	if policy, ok := p.Policy.(drawer); ok {
		s.Draws, s.Weights = policy.Draws()
	}
	for c, generated := range traffic.Classes(p.Classes) {
		class := splitting.Class{Class: generated, Rate: p.Classes[c].Arrivals.Rate}
		if patience := p.Classes[c].Patience; patience != nil && p.Queued() {
			class.Patience = traffic.Distribution(*patience)
		}
		s.Classes = append(s.Classes, class)
	}
	return s
}

func (p point) splitGoal(spent int64, progress func(int64)) splitting.Goal {
	goal := splitting.Goal{
		Precision: p.Run.Precision, Confidence: p.Run.Confidence, MaxJobs: p.Run.MaxJobs - spent,
		Floor: SplitFloor, Optional: p.Run.Estimator == "", Progress: progress,
	}
	if p.Run.Precision == 0 {
		jobs := max(float64(p.Run.Jobs), p.Run.Time*p.Profile().Rate) * float64(p.Run.Replications)
		goal.Jobs = int64(min(jobs, float64(p.Run.MaxJobs)))
	}
	return goal
}
