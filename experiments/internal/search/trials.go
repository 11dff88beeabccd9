package search

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"

	"github.com/losslab/losslab/experiments/internal/observe"
	"github.com/losslab/losslab/experiments/internal/outcome"
	"github.com/losslab/losslab/experiments/internal/plan"
	"github.com/losslab/losslab/results"
)

const (
	// The whole range is first surveyed at about surveySettings settings, briefly.
	surveySettings = 48
	// At most this many of the survey's settings go on to full runs.
	mostContenders = 6
)

// simulate finds the best setting by simulation. Full runs go to the models'
// choices, to the counts that one run answers, to the leaders of a short survey of
// the rest, and to the climb from the best of those. Every setting meets the same jobs.
func (d *decision) simulate(ctx context.Context, first *plan.Point) error {
	d.trials = d.newTrials(full)
	survey := d.trials
	// A part of a trace says little about the rest of it.
	if _, jobs := first.Schedule(); first.Replay == nil && jobs > 2*briefJobs {
		survey = d.newTrials(brief)
	}
	cells, spacing := d.grid.Coarse(surveySettings)
	nested, onLine := d.nestedCells()
	if err := d.trials.read(ctx, nested); err != nil {
		return err
	}
	cells = slices.DeleteFunc(append(cells, slices.Index(d.scan.valid, true)), func(cell int) bool { return onLine[cell] })
	if len(cells) == 0 && len(nested) >= countOf(onLine, func(on bool) bool { return on }) {
		spacing = slices.Repeat([]int{1}, len(spacing)) // There is nothing unseen to climb to.
	} else if len(cells) == 0 {
		spacing[0] = d.countAxis.stride
	}
	if err := survey.Visit(ctx, cells); err != nil {
		return err
	}
	contenders := survey.ties()
	contenders = contenders[:min(len(contenders), mostContenders)]
	for _, c := range d.choices {
		contenders = append(contenders, c.candidate)
	}
	if err := d.trials.Visit(ctx, contenders); err != nil {
		return err
	}
	if err := d.grid.Climb(ctx, d.trials, spacing); err != nil {
		return err
	}
	return d.trials.finish(ctx, spacing)
}

// finish takes a climb on to the best setting that surely meets the constraints.
func (t *trials) finish(ctx context.Context, spacing []int) error {
	if len(t.goal.Constraints) == 0 {
		return t.prove(ctx)
	}
	if err := t.grid.FollowEdge(ctx, t); err != nil {
		return err
	}
	if err := t.prove(ctx); err != nil {
		return err
	}
	before := t.best
	if err := t.settle(ctx, spacing); err != nil {
		return err
	}
	if t.best != before {
		if err := t.prove(ctx); err != nil {
			return err
		}
	}
	return t.conclude(ctx)
}

// trials are the settings simulated so far.
type trials struct {
	*decision
	done map[int]*trial
	// seen holds those of done, and those that were dropped from it.
	seen map[int]bool
	best int
	// Every setting is run with the least effort, and with more, up to the most,
	// for as long as it may be the best and its feasibility is in doubt.
	least, most effort
	// spent counts the jobs of those longer runs, and paid holds the shared ones among them.
	spent float64
	paid  map[int]bool
	// wary ranks the settings by their cautious scores.
	wary bool

	stage stage
	// failures counts the settings that splitting failed to measure, and givenUp says why it will try no more.
	failures int
	givenUp  string
	// unsplittable has the reason, or none, for each kind of setting.
	unsplittable map[int]string
	ruledOut     map[int]witness
}

func (d *decision) newTrials(e effort) *trials {
	return &trials{
		decision: d, best: -1, least: e, most: e,
		done: make(map[int]*trial), seen: make(map[int]bool), paid: make(map[int]bool),
		unsplittable: make(map[int]string), ruledOut: make(map[int]witness),
	}
}

// Visit simulates the valid settings among these, as far as each is worth it.
func (t *trials) Visit(ctx context.Context, candidates []int) error {
	if err := t.visitPlainly(ctx, candidates...); err != nil || t.stage == hoping {
		return err
	}
	// One at a time and the best first, since each that is feasible spares all the worse ones.
	candidates = slices.DeleteFunc(slices.Clone(candidates), func(c int) bool { return t.done[c] == nil })
	slices.SortStableFunc(candidates, func(a, b int) int { return cmp.Compare(t.done[a].leastLoss, t.done[b].leastLoss) })
	for _, candidate := range candidates {
		if t.worthSplitting(t.done[candidate]) {
			if err := t.sound(ctx, candidate); err != nil {
				return err
			}
		}
	}
	return nil
}

// visitPlainly is Visit without splitting.
func (t *trials) visitPlainly(ctx context.Context, candidates ...int) error {
	candidates = slices.Compact(slices.Sorted(slices.Values(candidates)))
	for {
		var runs []address
		for _, candidate := range candidates {
			switch tried := t.done[candidate]; {
			case tried == nil && t.scan.valid[candidate]:
				runs = append(runs, address{index: t.index, candidate: candidate, effort: t.least})
			case tried != nil && t.worthMore(tried):
				if longer := (address{index: t.index, candidate: candidate, effort: tried.effort + 1}); t.pay(longer) {
					runs = append(runs, longer)
				}
			}
		}
		if runs == nil {
			return nil
		}
		if err := t.simulateAll(ctx, runs); err != nil {
			return err
		}
	}
}

// simulateAll runs every replication of some settings, and ranks them.
func (t *trials) simulateAll(ctx context.Context, runs []address) error {
	var tasks []plan.Task
	points, observers := make(map[int]*plan.Point), make(map[int]*observe.Observer)
	for _, at := range runs {
		p, err := t.candidate(ctx, at.index, at.candidate, at.effort)
		if err != nil {
			return err
		}
		points[at.candidate], observers[at.candidate] = p, observe.NewTrial(p.Scenario)
		t.done[at.candidate] = cmp.Or(t.done[at.candidate], &trial{run: p.Run, nested: t.nestOf(at, p.Scenario) != nil, rare: t.goal.rarity(p)})
		t.seen[at.candidate] = true
		for at.replication = range t.TasksOf(p.Scenario) {
			tasks = append(tasks, t.trialTask(at, p))
		}
	}
	err := t.run(byRun(tasks), func(at address, found []outcome.Point) {
		observers[at.candidate].Add(found[0].Replications...)
		if at.effort == t.least {
			t.done[at.candidate].remarks = found[0].Remarks
		}
	})
	if err != nil {
		return err
	}
	for _, at := range runs {
		tried, p := t.done[at.candidate], points[at.candidate]
		tried.weigh(t.goal, at.candidate, at.effort, observers[at.candidate], &p.Subject)
		if tried.rare.objective > 0 || slices.Contains(tried.rare.constraints, true) {
			tried.unsplittable = cmp.Or(tried.unsplittable, t.whyUnsplittable(at.candidate, p))
		}
		t.applyRuling(at.candidate)
	}
	t.rank()
	return nil
}

func (t *trials) rank() { t.best = slices.MinFunc(slices.Collect(maps.Keys(t.done)), t.Compare) }

// Compare sorts better settings first, and equal ones as the range lists them.
// One that is not valid comes last.
func (t *trials) Compare(a, b int) int {
	switch first, second := t.scoreOf(t.done[a]), t.scoreOf(t.done[b]); {
	case first.beats(second):
		return -1
	case second.beats(first):
		return 1
	}
	return a - b
}

func (t *trials) scoreOf(tried *trial) score {
	switch {
	case tried == nil:
		return score{}
	case t.wary:
		return tried.cautious
	case !tried.score.feasible():
	case t.stage == proving && tried.unsplit() && !tried.awaitsSplit():
		return tried.score.demoted(2)
	case t.stage != hoping && tried.awaitsSplit(),
		tried.effort < t.most && tried.wantsLongerRun():
		// The luck of a short run must not beat what a long one, or splitting, has shown.
		return tried.score.demoted(1)
	}
	return tried.score
}

// demoted ranks a feasible score below those that are less so, and above the infeasible.
func (s score) demoted(ranks float64) score {
	s.violation = ranks * math.SmallestNonzeroFloat64
	return s
}

// Best is the setting with the best estimate.
func (t *trials) Best() int { return t.best }

// Tied reports whether the simulation leaves open that a setting is the best.
func (t *trials) Tied(candidate int) bool {
	other, best := t.done[candidate], t.done[t.best]
	if other == nil || candidate == t.best {
		return other != nil
	}
	if other.feasibility() == results.Infeasible || best.split != nil && other.unsplit() && other.rareObjective() {
		return false
	}
	if _, low, _, ok := t.lead(candidate); ok && low <= 0 {
		return true
	}
	// If the best may be infeasible, the worse setting next to it may be the answer.
	return best.inDoubt() && !best.Recorded && slices.Contains(t.grid.Adjacent(t.best), candidate)
}

// ties lists the settings that may be the best, the best first.
func (t *trials) ties() []int {
	tied := slices.DeleteFunc(slices.Sorted(maps.Keys(t.done)), func(candidate int) bool { return !t.Tied(candidate) })
	slices.SortStableFunc(tied, t.Compare)
	return tied
}

// lead is how much better the best setting's objective is than another's, with
// the interval of the paired difference.
func (t *trials) lead(candidate int) (lead, low, high float64, ok bool) {
	other, best := t.done[candidate], t.done[t.best]
	if other == nil || !other.score.known || !best.score.known {
		return 0, 0, 0, false
	}
	lead = other.score.loss - best.score.loss
	theirs, ours := other.Measure(t.goal.objective()), best.Measure(t.goal.objective())
	if t.goal.axis >= 0 || ours.Count != nil {
		return lead, lead, lead, true
	}
	e, ok := other.Less(theirs, best.Observation, ours)
	if low, high = e.Interval(best.run.Confidence); t.goal.Maximize {
		low, high = -high, -low
	}
	return lead, low, high, ok
}
