package evaluate

import (
	"context"
	"errors"

	"github.com/losslab/losslab/experiments/internal/estimate"
	"github.com/losslab/losslab/experiments/internal/outcome"
	"github.com/losslab/losslab/experiments/internal/plan"
	"github.com/losslab/losslab/experiments/internal/splitting"
	"github.com/losslab/losslab/sim"
)

// RareLoss is the share of all arrivals up to which a search measures losses by splitting.
const RareLoss = 5e-5

// Unsplittable says what keeps a point from being split, as far as that is known
// without a run. It completes "since ...", and is empty if nothing does.
func Unsplittable(p *plan.Point) string {
	if reason := (point{p}).unsplittable(estimate.Backlog{}); reason != "" {
		return reason
	}
	if _, err := sim.NewPath(point{p}.config(pilotReplication)); errors.Is(err, sim.ErrNoRewind) {
		return point{p}.noRewind()
	}
	return ""
}

// Split measures a point's blocking by splitting alone. What it finds has one
// replication without batches or, if splitting failed, a remark that says why.
func Split(ctx context.Context, p *plan.Point, goal splitting.Goal, progress func(jobs int64)) (outcome.Point, error) {
	backlog, err := point{p}.backlog(ctx, nil)
	if err != nil {
		return outcome.Point{}, err
	}
	goal.Progress = oneAtATime(progress)
	run, err := point{p}.splitTo(ctx, backlog, goal)
	return outcome.Point{Replications: []estimate.Replication{{Splits: run.splits}}, Remarks: run.remarks, SplitWork: run.work}, err
}
