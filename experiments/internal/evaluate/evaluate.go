// Package evaluate does the work of a task: it simulates a point, and solves it
// with every model that applies.
package evaluate

import (
	"context"
	"errors"
	"slices"

	"github.com/losslab/losslab/experiments/internal/estimate"
	"github.com/losslab/losslab/experiments/internal/outcome"
	"github.com/losslab/losslab/experiments/internal/plan"
	"github.com/losslab/losslab/experiments/scenario"
)

type point struct{ *plan.Point }

// Models returns the values of a point's models, the exact ones first.
func Models(ctx context.Context, p *plan.Point) ([]outcome.Solved, error) {
	models, _, err := point{p}.solve(ctx)
	return models, err
}

// describe returns all that is known of a point without simulating it.
func (p point) describe(ctx context.Context) (found outcome.Point, err error) {
	found.Subject = p.Subject
	if found.Models, found.Remarks, err = p.solve(ctx); err == nil && p.Replay != nil {
		found.Explanations = p.Replay.Explain()
		found.Remarks = append(found.Remarks, p.TraceRemarks()...)
	}
	return found, err
}

// Simulate adds one replication of a point to what was found, or under
// run.precision all of them. Progress is told of the jobs simulated.
func Simulate(ctx context.Context, p *plan.Point, replication int, found *outcome.Point, progress func(jobs int64)) error {
	backlog, err := point{p}.backlog(ctx, found.Models)
	if err != nil {
		return err
	}
	replications, remarks, err := point{p}.simulate(ctx, replication, backlog, progress)
	if errors.Is(err, estimate.ErrCrowded) { // The queue looked settled to the pilot, and then ran away.
		backlog.Stability = estimate.Undecided
		replications, remarks, err = point{p}.simulate(ctx, replication, backlog, progress)
	}
	found.Replications, found.Remarks = replications, slices.Concat(found.Remarks, remarks, point{p}.endlessMeanRemarks())
	return err
}

func (p point) simulate(ctx context.Context, replication int, backlog estimate.Backlog, progress func(int64)) ([]estimate.Replication, []outcome.Remark, error) {
	if p.Run.Precision > 0 {
		return p.simulatePrecisely(ctx, backlog, progress)
	}
	run, remarks, err := p.start(ctx, replication, backlog, progress)
	if err != nil {
		return nil, nil, err
	}
	done := run.Replication()
	if p.Run.Estimator == scenario.Splitting && replication == 0 && !p.Searching {
		rare, err := p.split(ctx, backlog, 0, oneAtATime(progress))
		if err != nil {
			return nil, nil, err
		}
		done.Splits, remarks = rare.splits, append(remarks, rare.remarks...)
	}
	return []estimate.Replication{done}, remarks, nil
}

// SweepTask does a task of a sweep.
func SweepTask(ctx context.Context, sweep *plan.Sweep, task plan.Task, progress func(jobs int64)) ([]byte, error) {
	p, err := sweep.PointOf(ctx, task)
	var found outcome.Point
	if err == nil && task.Replication == 0 {
		found, err = point{p}.describe(ctx)
	}
	if err == nil && !sweep.SolveOnly {
		err = Simulate(ctx, p, task.Replication, &found, progress)
	}
	if err != nil {
		return nil, sweep.At(task.Point, err)
	}
	return outcome.Encode(found), nil
}
