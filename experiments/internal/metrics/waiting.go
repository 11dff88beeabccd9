package metrics

import (
	"slices"

	"github.com/losslab/losslab/experiments/internal/estimate"
	"github.com/losslab/losslab/experiments/scenario"
	"github.com/losslab/losslab/results"
	"github.com/losslab/losslab/sim"
)

// addWaiting gives a subject the metrics of a queue, if the scenario or its policy has one.
func (s *Subject) addWaiting(point *scenario.Scenario) {
	add := func(applies bool, metrics ...results.Metric) {
		for _, metric := range metrics {
			if applies && !s.Has(metric) {
				s.Optional = append(slices.Clip(s.Optional), metric)
			}
		}
	}
	add(point.Queue != nil, results.QueueLength, results.Wait)
	waits := s.Has(results.Wait)
	add(waits, results.WaitP50, results.WaitP95, results.WaitP99, results.Response, results.Delayed)
	add(waits && point.TimeUnit != 0, results.Slowdown)
	add(point.Queue != nil && point.Queue.Target != nil, results.Late)
	add(slices.ContainsFunc(point.Classes, func(c scenario.Class) bool { return c.Patience != nil }), results.Abandoned)
	add(point.Queue != nil && point.Queue.Limit == nil && !s.Has(results.Abandoned) && !s.Has(results.Activations), results.MaxLoad)
}

// Queued reports whether the engine keeps a queue. It does not where no job may wait,
// nor under the policy that keeps its own.
func Queued(s *scenario.Scenario) bool {
	_, own := s.Policy.(Switcher)
	return s.Queue != nil && !own && (s.Queue.Limit == nil || *s.Queue.Limit > 0)
}

// WaitsForEver reports whether the jobs of a generated class wait until they start, as others may not.
func WaitsForEver(s *scenario.Scenario, class int) bool {
	return Queued(s) && s.Trace == nil && s.Queue.Limit == nil && s.Classes[class].Patience == nil
}

// Lossless reports whether every job that can start at all waits until it does.
func (s *Subject) Lossless() bool { return s.Has(results.MaxLoad) }

// part is the whole system or one class.
type part struct {
	scope    results.Scope
	from, to int     // its classes
	share    float64 // of the arrivals
}

func (p part) waits(t *sim.Tally) []sim.WaitTally {
	return t.Waits[min(p.from, len(t.Waits)):min(p.to, len(t.Waits))]
}

func (p part) ofWaits(field func(*sim.WaitTally) float64) estimate.Reading {
	return func(t *sim.Tally) (total float64) {
		waits := p.waits(t)
		for i := range waits {
			total += field(&waits[i])
		}
		return total
	}
}

func (p part) of(field func(*sim.ClassTally) float64) estimate.Reading {
	if p.scope == results.All {
		return ofAll(field)
	}
	return ofClass(p.from, field)
}

// waits lists what a queue has beside its length and its mean wait.
func (l *list) waits() {
	// A run folder may hold results that were stored without these tallies.
	untallied := l.sample.Total(func(t *sim.Tally) float64 { return float64(len(t.Classes) - len(t.Waits)) })
	if !l.Has(results.Wait) || untallied > 0 {
		return
	}
	parts := []part{{results.All, 0, len(l.Classes), 1}}
	for c := 0; c < len(l.Classes) && len(l.Classes) > 1; c++ {
		parts = append(parts, part{results.Class(l.Classes[c].Name), c, c + 1, l.Classes[c].Rate / l.Rate()})
	}
	add := func(metric results.Metric, quantity func(part) estimate.Quantity) {
		for _, p := range parts {
			if l.Has(metric) {
				l.add(metric, p.scope, quantity(p))
			}
		}
	}
	add(results.WaitP50, l.percentile(0.5))
	add(results.WaitP95, l.percentile(0.05))
	add(results.WaitP99, l.percentile(0.01))
	add(results.Response, l.perEndingJob(func(t *sim.WaitTally) float64 { return t.Response }, 0))
	add(results.Slowdown, l.perEndingJob(func(t *sim.WaitTally) float64 { return t.Slowdown }, 1))
	add(results.Delayed, func(p part) estimate.Quantity {
		return l.shareOfJobs(p, p.ofWaits(func(t *sim.WaitTally) float64 { return float64(t.Delayed) }))
	})
	add(results.Late, func(p part) estimate.Quantity {
		startedLate, neverStarted := p.ofWaits(func(t *sim.WaitTally) float64 { return float64(t.Late) }), p.of(lost)
		return l.shareOfJobs(p, func(t *sim.Tally) float64 { return startedLate(t) + neverStarted(t) })
	})
	add(results.Abandoned, func(p part) estimate.Quantity {
		return l.shareOfJobs(p, p.ofWaits(func(t *sim.WaitTally) float64 { return float64(t.Abandoned) }))
	})
}

// shareOfJobs divides by the jobs that started or were lost. In the long run, and in
// a replay, those are the jobs offered; and in a batch they are the ones that it tallied.
func (l *list) shareOfJobs(p part, read estimate.Reading) estimate.Quantity {
	return share(l.delayedJobs(p, read), p.of(func(t *sim.ClassTally) float64 { return started(t) + lost(t) }))
}

// delayedJobs counts some of the jobs that a spell of congestion holds up.
func (l *list) delayedJobs(p part, read estimate.Reading) estimate.Term {
	w, term := l.switching, counted(read, l.burst.jobs)
	term.Discord = max(term.Burst, p.share*w.backlog)
	return w.moves(term, p.share*w.stopped*l.Rate(), p.share*w.started*l.Rate())
}

func (l *list) percentile(above float64) func(part) estimate.Quantity {
	return func(p part) estimate.Quantity {
		return estimate.Quantity{
			Percentile: &estimate.Percentile{Above: above, Of: p.waits, Delayed: l.delayedJobs(p, nil), Wait: max(l.burst.time, l.switching.stopped), LongJobs: l.longJobs},
			Per:        p.of(started), Max: unlimited,
		}
	}
}

// perEndingJob is a mean, of at least least, over the jobs that started and have an end.
func (l *list) perEndingJob(field func(*sim.WaitTally) float64, least float64) func(part) estimate.Quantity {
	return func(p part) estimate.Quantity {
		total, per := p.ofWaits(field), p.ofWaits(ending)
		var terms []estimate.Term
		if least > 0 { // A slowdown has no unit: a wait adds about one to it.
			term := l.delayedJobs(p, total)
			term.Count, term.Level = false, l.sample.Level(total, per)
			term.LongJobs, term.Floor = l.longJobs, least
			terms = append(terms, term)
		} else { // The service would hide how skewed the waiting is, so it is a term of its own.
			waited := p.of(wait)
			service := events(func(t *sim.Tally) float64 { return total(t) - waited(t) }, 0)
			terms = append(terms, l.waiting(waited, per, p.share), service)
		}
		return estimate.Quantity{Terms: terms, Per: per, Min: least, Max: unlimited}
	}
}

func ending(t *sim.WaitTally) float64 { return float64(t.Ending) }
