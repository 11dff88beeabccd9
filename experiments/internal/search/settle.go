package search

import (
	"context"
	"maps"
	"math"
	"slices"
)

// settle makes longer and longer runs near the constraints' edge, until the best
// setting surely meets them and its better neighbours surely do not, or until
// run.max_jobs allows no more. A trace cannot be made longer.
func (t *trials) settle(ctx context.Context, spacing []int) error {
	for open := t.open(); !t.done[t.best].Recorded && len(open) > 0 && t.affords(open) && !t.splitsHairs(); open = t.open() {
		steps := t.stepsToSafety(spacing)
		near := t.nearEdge(steps)
		if err := t.Visit(ctx, near); err != nil {
			return err
		}
		t.most++
		t.rank()
		if err := t.Visit(ctx, append(open, near...)); err != nil {
			return err
		}
		if err := t.grid.Ascend(ctx, t, steps); err != nil {
			return err
		}
	}
	// Otherwise the longer runs have already closed in on a setting that is sure.
	if best := t.done[t.best]; best.wantsLongerRun() && (best.Recorded || best.unproven() || t.safest() < 0) {
		t.wary = true
		t.rank()
		err := t.grid.Ascend(ctx, t, spacing)
		t.wary = false
		t.rank()
		return err
	}
	return nil
}

// open returns the few settings whose doubt stands in the way of an answer.
func (t *trials) open() []int {
	best, most := t.done[t.best], 1
	// Along one key there is one edge to find. With more, it is a line.
	if len(t.grid) > 1 {
		most = mostOpen
	}
	neighbours := t.grid.Neighbours(t.best, nil)
	open := slices.DeleteFunc(slices.SortedFunc(maps.Keys(t.done), t.Compare), func(candidate int) bool {
		tried := t.done[candidate]
		contends := tried.score.loss < best.score.loss && (slices.Contains(neighbours, candidate) || most > 1 && tried.score.feasible())
		return !tried.wantsLongerRun() || candidate != t.best && !contends
	})
	return open[:min(len(open), most)]
}

const mostOpen = 4

// affords reports whether runs of the next effort are within run.max_jobs, and could be of use.
func (t *trials) affords(open []int) bool {
	first := t.done[open[0]]
	left, each := float64(first.run.MaxJobs)-t.spent, first.jobs(t.most+1)
	// Where no event was seen, the upper bound falls only as fast as the run grows.
	if e := first.plainDoubt(); e.value == 0 && e.AtMost && e.high*first.jobs(first.effort) > e.Bound*left {
		return false
	}
	// A longer run moves the edge, so it is seldom one setting that needs it.
	return t.most+1 < efforts && each > 0 && each*float64(max(len(open), 2)) <= left
}

// splitsHairs reports whether the best setting is next to one that is sure, as among
// thousands of servers, and all of run.max_jobs would still leave some in doubt.
func (t *trials) splitsHairs() bool {
	best := t.done[t.best]
	if !t.withinAHair() {
		return false
	}
	doubtful := float64(countOf(slices.Collect(maps.Values(t.done)), func(tried *trial) bool { return tried.effort == t.most && tried.inDoubt() }))
	for e, left := t.most+1, float64(best.run.MaxJobs)-t.spent; e < efforts && best.jobs(e) <= left; e++ {
		left, doubtful = left-best.jobs(e), doubtful/math.Sqrt(growth)
	}
	return doubtful > 1
}

// withinAHair reports whether a setting that is sure is as good as the best, to all intents.
func (t *trials) withinAHair() bool {
	const hair = 1e-3 // of the objective
	best, safest := t.done[t.best].score.loss, t.safest()
	return len(t.grid) == 1 && safest >= 0 && t.done[safest].score.loss-best <= hair*math.Abs(best)
}

// worthMore reports whether a longer run of a setting could make it the best.
func (t *trials) worthMore(tried *trial) bool {
	best := t.scoreOf(t.done[t.best])
	return tried.effort < t.most && tried.wantsLongerRun() && (!best.feasible() || tried.score.loss < best.loss)
}

// pay reports whether a setting's longer run is within run.max_jobs, and if so counts
// its jobs. Those of a shared run count once.
func (t *trials) pay(at address) bool {
	tried, id := t.done[at.candidate], -1
	if tried.nested {
		setting, _ := t.File.Candidate(at.index, at.candidate) // It has been simulated, and so is valid.
		if id = t.nestOf(at, setting).ID; t.paid[id] {
			return true
		}
	}
	jobs := tried.jobs(at.effort)
	if t.spent+jobs > float64(tried.run.MaxJobs) {
		return false
	}
	t.spent, t.paid[id] = t.spent+jobs, true
	return true
}

// safest returns the best setting whose whole intervals meet the constraints, or -1.
func (t *trials) safest() int {
	safest := -1
	for _, candidate := range slices.Sorted(maps.Keys(t.done)) {
		if s := t.done[candidate].cautious; s.feasible() && (safest < 0 || s.beats(t.done[safest].cautious)) {
			safest = candidate
		}
	}
	return safest
}

// stepsToSafety is how far the edge may lie from the best setting, along each key.
func (t *trials) stepsToSafety(otherwise []int) []int {
	safest := t.safest()
	if safest < 0 {
		return otherwise
	}
	steps := make([]int, len(t.grid))
	for axis := range steps {
		distance := t.grid.Position(safest, axis) - t.grid.Position(t.best, axis)
		steps[axis] = max(distance, -distance, 1)
	}
	return steps
}
