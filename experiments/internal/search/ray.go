package search

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sort"
)

// ray is the settings from a start along one key, in the direction in which the rare
// blockings fall. They are counted in steps from the start.
type ray struct {
	*trials
	start, axis int
	// direction is 1 or -1, or 0 if the blockings fall in neither.
	direction int
	// back is the number of steps behind the start over which they are known to rise.
	back int
	// wary looks for the first setting that is sure, and not only feasible by its estimates.
	wary bool
}

func (r ray) cell(step int) int { return r.grid.Move(r.start, r.axis, r.direction*step) }

// at returns nil if the setting has not been simulated.
func (r ray) at(step int) *trial { return r.done[r.cell(step)] }

// span returns the first and the last step within the range.
func (r ray) span() (first, last int) {
	before := r.grid.Position(r.start, r.axis)
	after := r.grid[r.axis].Len - 1 - before
	if r.direction < 0 {
		return -after, before
	}
	return -before, after
}

// key is the varied key's value, signed so that it rises along the ray.
func (r ray) key(step int) float64 {
	value := func(step int) float64 { return r.File.CandidateSettings(r.cell(step))[r.axis].Number }
	if first, last := r.span(); value(last) < value(first) {
		return -value(step)
	}
	return value(step)
}

// closeIn finds the best setting that meets the rare constraints, along one key from the best so far.
func (t *trials) closeIn(ctx context.Context, axis int) error {
	from := t.best
	t.enter(hoping)
	start, err := t.grid.BestAlong(ctx, t, from, axis)
	if t.enter(proving); err != nil || !t.worthSplitting(t.done[start]) {
		return err
	}
	r, err := t.rayToSafety(ctx, start, axis)
	if err != nil || r.direction == 0 {
		return err
	}
	return t.bisect(ctx, r)
}

// rayToSafety points away from the settings that plain runs have ruled out. Where
// they have none, it takes the slope from splitting.
func (t *trials) rayToSafety(ctx context.Context, start, axis int) (ray, error) {
	up, down := ray{trials: t, start: start, axis: axis, direction: 1}, ray{trials: t, start: start, axis: axis, direction: -1}
	first, last := up.span()
	if !up.plainlyBroken() && !down.plainlyBroken() {
		if err := t.visitPlainly(ctx, up.cell(first), up.cell(last)); err != nil {
			return ray{}, err
		}
	}
	switch below, above := up.plainlyBroken(), down.plainlyBroken(); {
	case below && above:
		return ray{}, nil
	case below, !above && first == 0:
		return up, nil
	case above, last == 0:
		return down, nil
	}
	const reach = 8 // parts of the range, over which the slope should stand out from the noise
	if err := t.sound(ctx, start); err != nil || t.done[start].cautious.feasible() {
		return ray{}, err
	}
	ahead := up.cell(max(1, t.grid[axis].Len/reach))
	if err := t.visitPlainly(ctx, ahead); err != nil {
		return ray{}, err
	}
	err := t.sound(ctx, ahead)
	if there := t.done[ahead]; there != nil && there.excess(false) < t.done[start].excess(false) {
		return up, err
	}
	return down, err
}

// plainlyBroken looks behind the start for a setting that its plain run rules out by a rare constraint.
func (r *ray) plainlyBroken() bool {
	first, _ := r.span()
	for step := -1; step >= first; step-- {
		if tried := r.at(step); tried != nil && tried.split == nil && (tried.breaksRare() || tried.score.unstable) {
			r.back = -step
			return true
		}
	}
	return false
}

// bisect splits settings of the ray until two neighbours lie on either side of the bounds.
func (t *trials) bisect(ctx context.Context, r ray) error {
	// Guesses by the slope close in far sooner than halving, but need not.
	const mostGuesses = 5
	_, last := r.span()
	wall := last + 1
	for probes := 0; t.givenUp == ""; probes++ {
		low, high := r.bracket(wall)
		if high-low <= 1 {
			break
		}
		step := (low + high + 1) / 2
		if probes < mostGuesses || probes%2 == 0 {
			step = r.guess(low, high)
		}
		if err := t.visitPlainly(ctx, r.cell(step)); err != nil {
			return err
		}
		switch tried := r.at(step); {
		case tried != nil && tried.breaksRare():
		case r.worthProbing(tried):
			if err := t.sound(ctx, r.cell(step)); err != nil {
				return err
			}
			if tried.split == nil || r.wary && tried.doubtfulSplit() {
				wall = step
			}
		default:
			wall = step
		}
	}
	r.bracket(wall)
	return nil
}

func (r ray) worthProbing(tried *trial) bool {
	if !r.wary {
		return r.worthSplitting(tried)
	}
	safest := r.safest()
	return tried.awaitsSplit() && (safest < 0 || tried.leastLoss < r.done[safest].score.loss)
}

// bracket returns the first step that meets the rare constraints, or else the wall, and the
// last before it that does not. It rules out what lies behind a step that surely does not.
func (r ray) bracket(wall int) (low, high int) {
	low, sure := -1, -1
	for ; high < wall; high++ {
		tried := r.at(high)
		if tried == nil || tried.split == nil && !tried.breaksRare() {
			continue
		}
		if tried.excess(r.wary) <= 0 {
			break
		}
		if low = high; tried.breaksRare() {
			sure = high
		}
	}
	if sure < 0 {
		return low, high
	}
	for step := -r.back; step < sure; step++ {
		r.ruledOut[r.cell(step)] = witness{r.cell(sure), r.at(sure).score, sure - step}
		r.applyRuling(r.cell(step))
	}
	r.rank()
	return low, high
}

// guess returns the step between two at which the rare constraints are likely to be first met.
func (r ray) guess(low, high int) int {
	within := func(step int) int { return min(max(step, low+1), high-1) }
	if upper := r.at(high); low < 0 && (upper == nil || upper.split == nil) {
		// Only where to look is taken from a model.
		for step := range high {
			if r.scan.exact[r.cell(step)].feasible() {
				return step
			}
		}
	}
	near, far, known := r.anchors(low, high)
	switch {
	case known:
		// The logarithm of a blocking is nearly linear in the room, and in the load.
		from, to := r.at(near).excess(r.wary), r.at(far).excess(r.wary)
		edge := r.key(near) + (r.key(far)-r.key(near))*from/(from-to)
		step := low + 1 + sort.Search(high-low-1, func(i int) bool { return r.key(low+1+i) >= edge })
		if upper := r.at(high); step == high && upper != nil && upper.split != nil && !upper.measuresRare() {
			return (low + high + 1) / 2 // It gave only a bound, so the line falls too slowly.
		}
		return within(step)
	case low < 0:
		return 0
	}
	// A probe that lands far past the bound costs most, and gives no slope.
	const fewestSteps = 4
	return within(min(max(2*low, fewestSteps), (low+high+1)/2))
}

// anchors returns two steps with values, as near to the bound as gives a slope that is not noise.
func (r ray) anchors(low, high int) (near, far int, known bool) {
	const leastDrop = 1.5 // in the logarithm
	first, last := r.span()
	var steps []int
	for step := first; step <= last; step++ {
		if tried := r.at(step); tried != nil && (step <= low || step < 0 || step >= high) && tried.measuresRare() {
			steps = append(steps, step)
		}
	}
	excess := func(step int) float64 { return r.at(step).excess(r.wary) }
	slices.SortStableFunc(steps, func(a, b int) int { return cmp.Compare(math.Abs(excess(a)), math.Abs(excess(b))) })
	for _, far := range steps {
		if drop := excess(steps[0]) - excess(far); math.Abs(drop) >= leastDrop && drop*float64(far-steps[0]) > 0 {
			return steps[0], far, true
		}
	}
	return 0, 0, false
}

// witness is a setting that breaks a rare constraint, and so rules out one with more losses still.
type witness struct {
	candidate int
	score     score
	// steps is how far the other lies from it.
	steps int
}

// applyRuling marks a setting that a witness has ruled out, unless its own runs say more.
func (t *trials) applyRuling(candidate int) {
	if w, ruled := t.ruledOut[candidate]; ruled {
		if tried := t.done[candidate]; tried != nil && tried.split == nil && !tried.breaksRare() {
			tried.beyond = &w
			tried.rate(t.goal, candidate)
		}
	}
}
