// Package splitting measures a blocking too rare for a plain run. Where a path of the real
// engine comes nearer to a loss it is copied, and the copies share its weight. The
// method is RESTART, with copies that outlive their level by one.
//
// References:
//   - Villén-Altamirano and Villén-Altamirano (2011), doi:10.1007/978-3-642-02742-0_22.
//   - Villén-Altamirano (2019), doi:10.1016/j.orp.2019.100108.
package splitting

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/losslab/losslab/experiments/internal/estimate"
)

// Goal says how far to go.
type Goal struct {
	// Precision, if set, is the half-width to reach at this Confidence, as a share of the
	// value. Otherwise the main paths have at least Jobs arrivals in all.
	Precision, Confidence float64
	Jobs                  int64
	// MaxJobs bounds the work: the arrivals of all the copies, and as many as the copying takes the time of.
	MaxJobs int64
	// Floor is the blocking below which a bound will do.
	Floor float64
	// Optional gives up where a plain run would reach the precision sooner.
	Optional bool
	// Aims, if set, are all that is wanted. Decide goes on until each lies clear of its bound.
	Aims   []Aim
	Decide bool
	// Progress, if set, is told of the work done, from several goroutines.
	Progress func(jobs int64)
}

// Unfit is the error of a system that splitting could not measure. It completes "since ...".
type Unfit string

func (u Unfit) Error() string { return string(u) }

// ErrSpent says that the goal's MaxJobs is too few.
const ErrSpent Unfit = "it needs more work than run.max_jobs allows"

const (
	errStuck    Unfit = "its copies came no nearer to a loss"
	errNoGain   Unfit = "a plain run is quicker here"
	errManyWays Unfit = "jobs can be lost in too many ways, on unlike servers or for want of different resources"
)

// spareJobs is the least work that the classes get for their own sake, past what the overall blocking takes.
const spareJobs = 20_000_000

// measurement is the ascents of one system.
type measurement struct {
	*System
	goal     Goal
	outlooks outlooks
	signs    []sign
	purse    purse
	numbered int
	// from has the ascent from which each class is read, or nil.
	from []*ascent
	// tried says which of the classes that are read from another's have sought an ascent of their own.
	tried []bool
}

// Measure returns the blocking of each class, and the work that it took.
func Measure(ctx context.Context, s System, goal Goal) ([]estimate.Split, int64, error) {
	if err := s.inspect(); err != nil {
		return nil, 0, err
	}
	m := &measurement{System: &s, goal: goal, outlooks: newOutlooks(&s), signs: signsOf(&s), from: make([]*ascent, len(s.Classes)), tried: make([]bool, len(s.Classes))}
	m.purse.most, m.purse.progress = goal.MaxJobs, goal.Progress
	if err := m.measure(ctx); err != nil {
		return nil, m.purse.spent.Load(), err
	}
	return m.splits(), m.purse.spent.Load(), nil
}

func (m *measurement) measure(ctx context.Context) error {
	if m.goal.Aims != nil {
		return m.pursue(ctx)
	}
	if m.goal.Optional { // The rest is the plain run's, if this fails.
		m.purse.most /= 2
	}
	classes := m.largestFirst()
	for _, class := range classes {
		if m.from[class] == nil {
			if err := m.ascend(ctx, class); err != nil {
				return err
			}
		}
	}
	if m.purse.most = m.goal.MaxJobs; m.goal.Optional && m.plainIsSooner() {
		return errNoGain
	}
	if err := m.refine(ctx, classes); err != nil {
		return err
	}
	spent := m.purse.spent.Load()
	m.purse.most = min(m.goal.MaxJobs, spent+max(spareJobs, spent))
	if err := m.attendToEach(ctx, classes); err != nil {
		return err
	}
	m.purse.most = m.goal.MaxJobs
	return m.refine(ctx, classes)
}

// plainIsSooner compares the work still to do with that of a plain run.
func (m *measurement) plainIsSooner() bool {
	// A plain run takes about a quarter of the time for a job, and needs about 8/precision² losses.
	const plainSpeed, losses = 4, 8
	e := estimate.SumOfSplits(m.splits(), m.shares(m.largestFirst())).Estimate()
	plain := losses / (m.goal.Precision * m.goal.Precision * e.Value)
	return plain < float64(m.goal.MaxJobs)/2 && plain/plainSpeed < (m.goal.shortfall(e)-1)*float64(m.purse.spent.Load())/2
}

// largestFirst lists the classes that may be lost, each after those that cover it.
func (m *measurement) largestFirst() (classes []int) {
	covered := make([]int, len(m.Classes))
	for class := range m.Classes {
		if m.mayBeLost(class) {
			classes = append(classes, class)
		}
	}
	for _, class := range classes {
		for _, other := range classes {
			if m.covers(class, other) {
				covered[class]++
			}
		}
	}
	slices.SortStableFunc(classes, func(a, b int) int {
		return cmp.Or(cmp.Compare(covered[b], covered[a]), cmp.Compare(m.Classes[b].Rate, m.Classes[a].Rate))
	})
	return classes
}

// ascend gives a class an ascent of its own, from which those that it covers are read too.
func (m *measurement) ascend(ctx context.Context, class int) error {
	views, err := m.views(class)
	if err != nil {
		return err
	}
	a := &ascent{course: course{System: m.System, importance: importance{views, &m.outlooks, m.signs}, class: class}, goal: &m.goal, numbered: &m.numbered}
	if err := a.pilot(ctx, &m.purse); err != nil {
		return err
	}
	if !a.tooRare {
		rounds := max(1, min(math.Ceil(float64(m.goal.Jobs)/(groups*a.length*m.rate())), m.affordable(a)))
		if err := a.measure(ctx, int(rounds), &m.purse); err != nil {
			return err
		}
	}
	for other, from := range m.from {
		// Priorities, or a policy, may lose a small job where they would not lose a large one.
		belied := a.tooRare && a.guess[other] >= m.goal.Floor && other != class
		if m.mayBeLost(other) && m.covers(class, other) && !belied && (from == nil || !from.serves(other)) {
			m.from[other] = a
		}
	}
	return nil
}

// tryToAscend gives a class an ascent if it needs one, has not tried before, and the purse pays for it.
func (m *measurement) tryToAscend(ctx context.Context, class int) error {
	if m.tried[class] || m.from[class].serves(class) {
		return nil
	}
	m.tried[class] = true
	if err := m.ascend(ctx, class); !errors.As(err, new(Unfit)) {
		return err
	}
	return nil
}

// affordable is the number of rounds of an ascent that the purse surely pays for.
func (m *measurement) affordable(a *ascent) float64 {
	const safety = 1.25
	return math.Floor(float64(m.purse.most-m.purse.spent.Load()) / (safety * groups * a.pathWork))
}

// attendToEach spends what is in the purse on the classes that the overall blocking has left unmeasured or wide.
func (m *measurement) attendToEach(ctx context.Context, classes []int) error {
	for _, class := range classes {
		if err := m.tryToAscend(ctx, class); err != nil {
			return err
		}
	}
	most := m.purse.most
	for i, class := range classes {
		spent := m.purse.spent.Load()
		m.purse.most = spent + (most-spent)/int64(len(classes)-i)
		if m.from[class].serves(class) {
			if err := m.refine(ctx, classes[i:i+1]); err != nil {
				return err
			}
		}
	}
	return nil
}

func (m *measurement) splits() []estimate.Split {
	splits := make([]estimate.Split, len(m.Classes))
	for class, a := range m.from {
		if a != nil {
			splits[class] = a.split(class)
		}
	}
	return splits
}
