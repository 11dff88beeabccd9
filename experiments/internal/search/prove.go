package search

import (
	"context"
	"maps"
	"slices"

	"github.com/losslab/losslab/experiments/internal/estimate"
	"github.com/losslab/losslab/experiments/scenario"
	"github.com/losslab/losslab/results"
)

// stage is how far a search has got with splitting.
type stage int

const (
	// hoping takes a setting at the word of its plain run, where no loss means feasible.
	hoping stage = iota
	// proving ranks the settings that splitting has measured above those that it has not.
	proving
	// proved ranks so only the settings that can be split, and leaves the rest to longer plain runs.
	proved
)

func (t *trials) enter(s stage) {
	t.stage = s
	t.rank()
}

// prove takes over where the best setting by plain runs turns on a rare blocking.
// Splitting is dear, so it goes only to settings that would beat the best that it has found.
func (t *trials) prove(ctx context.Context) error {
	if t.stage == hoping && !t.needsSplitting() {
		return nil
	}
	start := t.best
	t.enter(proving)
	defer t.enter(proved)
	if t.done[start].rareObjective() {
		return t.proveLeast(ctx, start)
	}
	for first := true; ; first = false {
		if err := t.approach(ctx, first); err != nil {
			return err
		}
		if err := t.secure(ctx); err != nil {
			return err
		}
		open := t.undecided()
		if open < 0 || t.safest() != t.best && t.withinAHair() {
			return nil
		}
		if err := t.split(ctx, deciding, t.left()/decisionParts, open); err != nil {
			return err
		}
	}
}

// needsSplitting reports whether the best setting, or one that may be better, awaits it.
func (t *trials) needsSplitting() bool {
	best := t.done[t.best]
	return slices.ContainsFunc(slices.Collect(maps.Values(t.done)), func(tried *trial) bool {
		return t.worthSplitting(tried) || best.unsplit() && tried.awaitsSplit()
	})
}

// approach climbs until splitting has measured the best setting and its better neighbours.
func (t *trials) approach(ctx context.Context, afresh bool) error {
	for best := -1; best != t.best; {
		best = t.best
		for _, axis := range t.orderedAxes() {
			if err := t.closeIn(ctx, axis); err != nil {
				return err
			}
		}
		if t.best == best || t.done[t.best].split != nil {
			best = t.best
			if err := t.Visit(ctx, append(t.grid.Neighbours(best, nil), best)); err != nil {
				return err
			}
		}
		if t.best == best && afresh && t.scoreOf(t.done[best]).feasible() {
			if err := t.grid.FollowEdge(ctx, t); err != nil {
				return err
			}
		}
		if t.best == best {
			if err := t.soundChoices(ctx); err != nil {
				return err
			}
		}
	}
	return nil
}

// soundChoices finds whether the choices of models meet the constraints, where no exact one knows.
func (t *trials) soundChoices(ctx context.Context) error {
	var unknown []int
	for _, c := range t.choices {
		if c.score.feasible() && !t.scan.exact[c.candidate].known {
			unknown = append(unknown, c.candidate)
		}
	}
	return t.sound(ctx, unknown...)
}

// orderedAxes lists them, the longest first.
func (t *trials) orderedAxes() (axes []int) {
	for axis := range t.grid {
		if t.grid[axis].Ordered && t.grid[axis].Len > 1 {
			axes = append(axes, axis)
		}
	}
	slices.SortStableFunc(axes, func(a, b int) int { return t.grid[b].Len - t.grid[a].Len })
	return axes
}

// undecided returns the setting whose split value most needs to be told from its bound, or -1.
func (t *trials) undecided() int {
	best, neighbours := t.done[t.best], t.grid.Neighbours(t.best, nil)
	for _, candidate := range slices.SortedFunc(maps.Keys(t.done), t.Compare) {
		tried := t.done[candidate]
		contends := tried.score.loss < best.score.loss && (slices.Contains(neighbours, candidate) || len(t.grid) > 1)
		switch {
		case !tried.splitInDoubt() || candidate != t.best && !contends:
		case tried.splitEffort == sounding && t.givenUp == "" && t.left() > leastDecision*tried.splitWork:
			return candidate
		case candidate == t.best:
			return -1
		}
	}
	return -1
}

const (
	// A decision gets one of decisionParts of the work that is left, as it may open others.
	decisionParts = 4
	// It is begun only if leastDecision times the work of the sounding is left.
	leastDecision = 4 * decisionParts
)

// secure finds a setting that is sure, to fall back on if the best stays in doubt.
func (t *trials) secure(ctx context.Context) error {
	for _, axis := range t.orderedAxes() {
		if best := t.done[t.best]; !best.splitInDoubt() || !best.score.feasible() || best.doubtfulSplit() {
			break
		}
		ray, err := t.rayToSafety(ctx, t.best, axis)
		if err == nil && ray.direction != 0 {
			ray.wary = true
			err = t.bisect(ctx, ray)
		}
		if err != nil || t.safest() >= 0 {
			return err
		}
	}
	return nil
}

// proveLeast finds the least of blockings that are all too rare for plain runs to rank.
func (t *trials) proveLeast(ctx context.Context, start int) error {
	const mostFinalists = 3
	starts := []int{start}
	for _, c := range t.choices {
		starts = append(starts, c.candidate)
	}
	if err := t.sound(ctx, starts...); err != nil {
		return err
	}
	for best := -1; best != t.best; {
		best = t.best
		for _, axis := range t.orderedAxes() {
			if _, err := t.grid.BestAlong(ctx, t, t.best, axis); err != nil {
				return err
			}
		}
		err := t.Visit(ctx, t.grid.Neighbours(t.best, nil))
		if err == nil && len(t.goal.Constraints) > 0 {
			err = t.grid.FollowEdge(ctx, t)
		}
		if open := t.undecided(); err == nil && open >= 0 {
			best, err = -1, t.split(ctx, deciding, t.left()/decisionParts, open)
		}
		if err != nil {
			return err
		}
	}
	finalists := slices.DeleteFunc(t.ties(), func(c int) bool { return t.done[c].split == nil })
	finalists = slices.DeleteFunc(finalists[:min(len(finalists), mostFinalists)], func(c int) bool {
		return t.done[c].splitEffort != sounding || t.done[c].leastLoss == 0 && t.done[c].score.loss == 0
	})
	return t.split(ctx, valuing, t.left(), finalists...)
}

// conclude gives the best setting the split value that its row should have.
func (t *trials) conclude(ctx context.Context) error {
	const cheap = 16 // times the work that a bound took
	switch best := t.done[t.best]; {
	case best.split == nil && best.run.Estimator == scenario.Splitting && best.unsplittable == "" && slices.Contains(best.rare.constraints, true):
		return t.split(ctx, valuing, t.left(), t.best)
	case best.split == nil || best.splitEffort == valuing || best.feasibility() != results.Feasible || best.rareObjective():
	case best.run.Precision > 0:
		return t.split(ctx, valuing, t.left(), t.best)
	case slices.ContainsFunc(best.evidence, func(e evidence) bool { return e.splitDoubt == estimate.TooRare }):
		return t.split(ctx, valuing, min(t.left(), cheap*best.splitWork), t.best)
	}
	return nil
}
