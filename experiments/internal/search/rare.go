package search

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/losslab/losslab/experiments/internal/evaluate"
	"github.com/losslab/losslab/experiments/internal/metrics"
	"github.com/losslab/losslab/experiments/internal/outcome"
	"github.com/losslab/losslab/experiments/internal/plan"
	"github.com/losslab/losslab/experiments/internal/splitting"
	"github.com/losslab/losslab/experiments/scenario"
	"github.com/losslab/losslab/results"
)

// classIndex is that of a class's name, or splitting.Overall for none.
func classIndex(p *plan.Point, name string) int {
	return slices.IndexFunc(p.Subject.Classes, func(c metrics.Class) bool { return name != "" && c.Name == name })
}

// rareBelow is the blocking of a class, or without a name of all, up to which a
// search splits. It is 0 if the search may not.
func rareBelow(p *plan.Point, class string) float64 {
	// A class that is often lost is no case for splitting, however seldom it comes.
	const often = 1e-3
	switch p.Run.Estimator {
	case "":
		return min(evaluate.RareLoss/shareOf(p, class), often)
	case scenario.Splitting:
		return 1
	}
	return 0
}

// shareOf is the part of the arrivals that a class is, or 1 without a name.
func shareOf(p *plan.Point, class string) float64 {
	if c := classIndex(p, class); c != splitting.Overall && p.Replay == nil {
		return p.Subject.Shares()[c]
	}
	return 1
}

// rarity says which parts of a goal are for splitting to measure, at one setting.
type rarity struct {
	constraints []bool
	// objective is the value up to which the objective is, or 0.
	objective float64
	// leastLost is the least share of all arrivals that one of those constraints allows to be lost.
	leastLost float64
}

func (g goal) rarity(p *plan.Point) (r rarity) {
	r.leastLost = 1
	for _, c := range g.Constraints {
		rare := c.Metric == results.Blocking && c.AtMost && c.Bound > 0 && c.Bound <= rareBelow(p, c.Class)
		if r.constraints = append(r.constraints, rare); rare {
			r.leastLost = min(r.leastLost, c.Bound*shareOf(p, c.Class))
		}
	}
	if g.axis < 0 && !g.Maximize && g.Objective.Metric == results.Blocking {
		r.objective = rareBelow(p, g.Objective.Class)
	}
	return r
}

// splitGoal is all that a splitting task is asked, and so goes into its key.
func (g goal) splitGoal(at address, p *plan.Point) splitting.Goal {
	// A blocking below clearlyMet times its bound needs no value. One that is reported gets usualPrecision.
	const clearlyMet, usualPrecision = 0.1, 0.1
	goal := splitting.Goal{Confidence: sharedConfidence(p.Run), MaxJobs: p.Run.MaxJobs >> at.replication, Floor: 1, Decide: at.effort > sounding}
	rare := g.rarity(p)
	for i, c := range g.Constraints {
		if rare.constraints[i] {
			goal.Aims = append(goal.Aims, splitting.Aim{Class: classIndex(p, c.Class), Bound: c.Bound})
			goal.Floor = min(goal.Floor, clearlyMet*c.Bound)
		}
	}
	if rare.objective > 0 {
		goal.Aims = append(goal.Aims, splitting.Aim{Class: classIndex(p, g.Objective.Class)})
	}
	if rare.objective > 0 || at.effort == valuing {
		goal.Floor = min(goal.Floor, evaluate.SplitFloor)
	}
	if at.effort == valuing && (rare.objective > 0 || p.Run.Precision > 0) {
		goal.Precision, goal.Confidence = cmp.Or(p.Run.Precision, usualPrecision), p.Run.Confidence
	}
	return goal
}

// splitTask describes a task that splits the point at its address.
func (s *Search) splitTask(g goal, at address, p *plan.Point) plan.Task {
	// The work is not known beforehand. These guesses serve the progress, and the dealing of tasks to a cluster.
	const leastWork, workPerServer, longer = 2e6, 3e4, 8
	goal := g.splitGoal(at, p)
	work := max(leastWork, workPerServer*float64(p.Servers()))
	if at.effort > sounding {
		work *= longer
	}
	purpose := fmt.Sprint("split", goal.Aims, goal.Floor, goal.Precision, goal.Confidence, goal.Decide, goal.MaxJobs)
	return plan.Task{Number: s.numberOf(at), Point: at.index, Jobs: max(1, min(work, float64(goal.MaxJobs))), Key: p.Identity(purpose).Key(0)}
}

const mostFailures = 3

// fail leaves a setting to plain runs, and after a few such all the others too.
func (t *trials) fail(tried *trial, why []outcome.Remark) {
	if tried.unsplittable = "no job of that kind can be lost for want of room"; len(why) > 0 {
		tried.unsplittable = strings.TrimPrefix(why[0].Text, evaluate.NotSplit)
	}
	if t.failures++; t.failures == mostFailures {
		t.giveUp(tried.unsplittable)
	}
}

// fallBackIfDoubtful drops splitting for plain runs, if most of its values are
// doubtful and what is left of run.max_jobs would show enough losses at the bounds.
func (t *trials) fallBackIfDoubtful() {
	const enoughLosses = 500
	var doubtful []int
	sound := 0
	for candidate, tried := range t.done {
		switch {
		case tried.split == nil:
		case !tried.doubtfulSplit():
			sound++
		case tried.rare.objective == 0 && tried.rare.leastLost*t.left() >= enoughLosses:
			doubtful = append(doubtful, candidate)
		}
	}
	if len(doubtful) < mostFailures || len(doubtful) <= sound {
		return
	}
	for _, candidate := range doubtful {
		t.done[candidate].split = nil
		t.done[candidate].rate(t.goal, candidate)
	}
	t.giveUp("its values were doubtful")
}

func (t *trials) giveUp(why string) {
	t.givenUp = cmp.Or(t.givenUp, why)
	for _, tried := range t.done {
		if tried.split == nil {
			tried.unsplittable = cmp.Or(tried.unsplittable, why)
		}
	}
}

// left is what remains of run.max_jobs.
func (t *trials) left() float64 { return float64(t.done[t.best].run.MaxJobs) - t.spent }

// split has some settings measured by splitting. Together they get at most the work allowed.
func (t *trials) split(ctx context.Context, e effort, allowed float64, candidates ...int) error {
	var tasks []plan.Task
	points := make(map[int]*plan.Point)
	for _, candidate := range candidates {
		at := address{index: t.index, candidate: candidate, effort: e}
		p, err := t.candidate(ctx, t.index, candidate, e)
		if err != nil {
			return err
		}
		for float64(p.Run.MaxJobs>>at.replication) > max(0, allowed)/float64(len(candidates)) {
			at.replication++
		}
		points[candidate], tasks = p, append(tasks, t.splitTask(t.goal, at, p))
	}
	err := t.run(tasks, func(at address, found []outcome.Point) {
		tried := t.done[at.candidate]
		t.spent += float64(found[0].SplitWork)
		tried.splitEffort, tried.splitWork = e, float64(found[0].SplitWork)
		switch observed := tried.observer.WithSplits(&points[at.candidate].Subject, found[0].Replications[0].Splits); {
		case observed.Split():
			tried.takeSplit(t.goal, at.candidate, observed)
		case tried.split == nil: // Otherwise what an earlier task found still stands.
			t.fail(tried, found[0].Remarks)
		}
	})
	t.fallBackIfDoubtful()
	if t.left() < 1 {
		t.giveUp(splitting.ErrSpent.Error())
	}
	t.rank()
	return err
}

// sound splits, with the least effort, those of some settings that await it.
func (t *trials) sound(ctx context.Context, candidates ...int) error {
	candidates = slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(candidates))), func(c int) bool { return !t.done[c].awaitsSplit() })
	return t.split(ctx, sounding, t.left(), candidates...)
}

// worthSplitting reports whether splitting could make a setting the best.
func (t *trials) worthSplitting(tried *trial) bool {
	if !tried.awaitsSplit() {
		return false
	}
	best := t.scoreOf(t.done[t.best])
	return !best.feasible() || tried.leastLoss < best.loss
}

// whyUnsplittable says what keeps a setting from being split. Settings that differ
// only in numbers are alike in that, but for a few whose tasks then say so.
func (t *trials) whyUnsplittable(candidate int, p *plan.Point) string {
	for axis := range t.grid {
		if t.grid[axis].Ordered {
			candidate = t.grid.Move(candidate, axis, -t.grid[axis].Len)
		}
	}
	if _, known := t.unsplittable[candidate]; !known {
		t.unsplittable[candidate] = evaluate.Unsplittable(p)
	}
	return cmp.Or(t.unsplittable[candidate], t.givenUp)
}
