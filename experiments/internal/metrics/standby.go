package metrics

import (
	"math"

	"github.com/losslab/losslab/experiments/internal/estimate"
	"github.com/losslab/losslab/experiments/scenario"
	"github.com/losslab/losslab/results"
	"github.com/losslab/losslab/sim"
)

// Switcher is a policy that keeps some servers on standby.
type Switcher interface {
	// Switching returns how many of the first servers never stop, the number of
	// jobs present at which the others start, and how many jobs may then wait.
	Switching() (alwaysOn, threshold, buffer int)
}

// switching holds cautious guesses at what one cycle of the standby servers does
// to each tally. They bound the values of a run that saw few cycles, or none.
// The zero value is that of a fleet that is always on.
type switching struct {
	servers float64 // that can be on standby
	// longestQueue is the most jobs that can wait, or 0 if that is not known.
	longestQueue float64
	// cluster is how many cycles may come in quick succession, as one visit.
	cluster float64
	// backlog is the jobs that gather while the standby servers are stopped, and
	// moved those that leave them before they stop.
	backlog, moved float64
	// stopped and started are how long one unseen stop or start may last.
	stopped, started float64
	// spared is the waiting that one start may save.
	spared float64
	regime *estimate.Regime
}

// guessSwitching takes the jobs present for a random walk between the slots
// that are always on and the threshold.
func guessSwitching(s *Subject, point *scenario.Scenario, sample estimate.Sample, stay float64) switching {
	policy, ok := point.Policy.(Switcher)
	switch {
	case !ok && (s.Has(results.ActiveServers) || s.Has(results.Activations)): // by a rule that is not known
		return switching{servers: float64(s.Servers)}
	case !ok:
		return switching{}
	}
	alwaysOn, threshold, buffer := policy.Switching()
	load, time := s.OfferedLoad(), sample.Total(estimate.Time)
	if alwaysOn >= s.Servers {
		return switching{longestQueue: float64(buffer)}
	}
	w := switching{servers: float64(s.Servers - alwaysOn), longestQueue: float64(max(threshold, buffer))}
	if load == 0 || time == 0 {
		return w
	}
	base, fleet := s.slots(point.Groups, alwaysOn), s.slots(point.Groups, s.Servers)
	gap := max(1, float64(threshold)-base.fewest)
	w.backlog = gap + math.Sqrt(load*s.together()) + s.together() - 1
	w.cluster = w.backlog / gap
	w.moved = w.cluster * min(base.most, float64(threshold))
	// To cover n steps takes a walk about n over its drift, and n² without one.
	crossing := func(serving slotRange) float64 {
		return w.backlog * min(load/serving.distance(load), 1+w.backlog) / s.Rate()
	}
	mostlyStopped := sample.Total(standby) > w.servers*time/2
	if mostlyStopped {
		w.started = crossing(fleet) + stay*(1+math.Log(w.backlog))
		w.spared = w.backlog * crossing(base) / 2
	}
	// Servers that keep up with the load have no backlog to gather. Their queue
	// only has a tail, which the run measures as it does that of any queue.
	if !mostlyStopped || load >= base.fewest {
		w.stopped = crossing(base)
	}
	cycles := sample.Total(activations)
	w.regime = &estimate.Regime{Visits: cycles / w.cluster, Doubt: "the standby servers switched too seldom to measure what that does"}
	switch {
	case cycles > 0 || sample.Total(func(t *sim.Tally) float64 { return float64(t.Deactivated) }) > 0:
	case mostlyStopped:
		w.regime.Doubt = "the standby servers never started, so the run cannot tell what that does"
	default:
		w.regime.Doubt = "the standby servers never stopped, so the run cannot tell what that does"
	}
	return w
}

// moves returns a term to which one unseen cycle adds at most so much, or from
// which it takes at most so much.
func (w switching) moves(term estimate.Term, adds, takes float64) estimate.Term {
	if w.regime != nil {
		term.Effects = append(term.Effects, estimate.Effect{Regime: w.regime, Adds: adds, Takes: takes})
	}
	return term
}

// shakes returns a term that an unseen cycle may move either way, by at most
// this much for each unit of time that it lasts.
func (w switching) shakes(term estimate.Term, rate float64) estimate.Term {
	shift := rate * max(w.stopped, w.started)
	return w.moves(term, shift, shift)
}
