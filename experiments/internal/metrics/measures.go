package metrics

import (
	"cmp"
	"slices"
	"strings"

	"github.com/losslab/losslab/experiments/internal/estimate"
	"github.com/losslab/losslab/experiments/scenario"
	"github.com/losslab/losslab/results"
	"github.com/losslab/losslab/sim"
)

// Key names a value of a point.
type Key struct {
	Metric results.Metric
	Scope  results.Scope
}

// OfServer reports whether a scope is a single server.
func OfServer(scope results.Scope) bool { return strings.HasPrefix(string(scope), "server:") }

// Measure says how a value is read from a simulation.
type Measure struct {
	Key
	// Count is set for a plain total, and Quantity for everything else.
	Count    estimate.Reading
	Quantity estimate.Quantity
}

// Measures lists the values that mean something for a subject, in the order of
// the table. The sample, which may be empty, only scales the bounds of rare events.
func Measures(s *Subject, point *scenario.Scenario, sample estimate.Sample) []Measure {
	meanQueue := 0.0
	if time := sample.Total(estimate.Time); time > 0 {
		meanQueue = sample.Total(queue) / time
	}
	l := list{Subject: s, burst: guessBursts(s, meanQueue, Queues(s, point)), sample: sample, longJobs: LongJobs(s, point, sample.Total(estimate.Time))}
	l.switching = guessSwitching(s, point, sample, l.burst.stay)
	l.jobs(point)
	l.occupancy()
	l.money(point.Costs)
	l.operation()
	l.waits()
	l.utility(point.Classes)
	return l.measures
}

type list struct {
	*Subject
	burst     bursts
	switching switching
	longJobs  *estimate.LongJobs
	sample    estimate.Sample
	measures  []Measure
}

func (l *list) add(metric results.Metric, scope results.Scope, q estimate.Quantity) {
	l.measures = append(l.measures, Measure{Key: Key{metric, scope}, Quantity: q})
}

// eachServer adds a metric for every server, if that is wanted. A lone server
// is the whole system, which spares the engine its per-server tallies. Peak is
// the most that one server's value can be.
func (l *list) eachServer(metric results.Metric, whole estimate.Quantity, read func(*sim.ServerTally) float64, peak, burst float64) {
	switch {
	case !l.PerServer:
	case l.Servers == 1:
		l.add(metric, results.Server(0), whole)
	default:
		for i := range l.Servers {
			term := l.steady(func(t *sim.Tally) float64 { return read(&t.Servers[i]) }, estimate.Time, peak*burst)
			q := within(amount(l.switching.shakes(term, peak), estimate.Time), 0, peak)
			q.Capped = whole.Capped
			l.add(metric, results.Server(i), q)
		}
	}
}

func (l *list) jobs(point *scenario.Scenario) {
	count := func(metric results.Metric, all estimate.Reading, field func(*sim.ClassTally) float64) {
		l.measures = append(l.measures, Measure{Key: Key{metric, results.All}, Count: all})
		for c, class := range l.Classes {
			l.measures = append(l.measures, Measure{Key: Key{metric, results.Class(class.Name)}, Count: ofClass(c, field)})
		}
	}
	count(results.Offered, estimate.Offered, offered)
	count(results.Lost, estimate.Lost, lost)

	// The blocking is certain where all the jobs are too big for every server, or the queue has no limit.
	burst := func(classes []Class) float64 {
		if !l.Lossless() && slices.ContainsFunc(classes, func(c Class) bool { return !c.TooBig }) {
			return l.burst.jobs
		}
		return 0
	}
	l.add(results.Blocking, results.All, share(losses(estimate.Lost, burst(l.Classes)), estimate.Offered))
	for c, class := range l.Classes {
		own := burst(l.Classes[c : c+1])
		if WaitsForEver(point, c) {
			own = 0
		}
		l.add(results.Blocking, results.Class(class.Name), share(losses(ofClass(c, lost), own), ofClass(c, offered)))
	}
}

func (l *list) occupancy() {
	if l.Has(results.Full) {
		q := share(events(func(t *sim.Tally) float64 { return t.Full }, l.burst.time), estimate.Time)
		l.add(results.Full, results.All, q)
		l.eachServer(results.Full, q, func(t *sim.ServerTally) float64 { return t.Full }, 1, l.burst.stay)
	}
	used := func(r int, weight float64) estimate.Term {
		largest := 0.0
		for _, class := range l.Classes {
			if !class.TooBig {
				largest = max(largest, class.Size[r]*class.together())
			}
		}
		term := l.steady(func(t *sim.Tally) float64 { return t.Used[r] }, estimate.Time, largest*l.burst.idle)
		term.Ceiling, term.Discord = l.Resources[r].Total, largest*l.burst.stay*l.burst.jobs
		term.Remainder = estimate.Lost
		if l.switching.stopped > 0 { // a backlog puts work off, perhaps into the run or past its end
			work := largest * l.burst.stay * l.switching.backlog / 2
			term = l.switching.moves(term, work, work)
		}
		return scaled(term, weight/l.Resources[r].Total)
	}
	all := estimate.Quantity{Per: estimate.Time, Max: 1, Capped: true}
	for r, resource := range l.Resources {
		if resource.Total > 0 {
			all.Terms = append(all.Terms, used(r, 1/l.provided()))
		}
	}
	l.add(results.Utilization, results.All, all)
	for r, resource := range l.Resources {
		if len(l.Resources) > 1 && resource.Total > 0 {
			l.add(results.Utilization, results.Resource(resource.Name), estimate.Quantity{Terms: []estimate.Term{used(r, 1)}, Per: estimate.Time, Max: 1, Capped: true})
		}
	}
	l.eachServer(results.Utilization, all, func(t *sim.ServerTally) float64 { return t.Busy }, 1, 2*l.burst.stay)
}

func (l *list) operation() {
	if l.PeakPower > 0 {
		q := within(amount(l.energy(), estimate.Time), 0, l.PeakPower*float64(l.Servers))
		q.Events = false // a steady draw is still a measured one
		l.add(results.Power, results.All, q)
		l.eachServer(results.Power, q, func(t *sim.ServerTally) float64 { return t.Energy }, l.PeakPower, 2*l.burst.stay)
	}
	optional := func(metric results.Metric, q estimate.Quantity) {
		if l.Has(metric) {
			l.add(metric, results.All, q)
		}
	}
	servers := float64(l.Servers)
	active := estimate.Quantity{Offset: servers, Terms: []estimate.Term{scaled(l.standby(), -1)}, Per: estimate.Time}
	optional(results.ActiveServers, within(active, servers-l.switching.servers, servers))
	optional(results.QueueLength, within(amount(l.waiting(queue, estimate.Time, 1), estimate.Time), 0, cmp.Or(l.switching.longestQueue, unlimited)))
	optional(results.Wait, amount(l.waiting(ofAll(wait), ofAll(started), 1), ofAll(started)))
	if l.Has(results.Wait) && len(l.Classes) > 1 {
		for c, class := range l.Classes {
			l.add(results.Wait, results.Class(class.Name), amount(l.waiting(ofClass(c, wait), ofClass(c, started), class.Rate/l.Rate()), ofClass(c, started)))
		}
	}
	optional(results.Activations, amount(counted(activations, max(1, l.switching.cluster)), estimate.Time))
	optional(results.Migrations, amount(l.migrations(), estimate.Time))
}

func (l *list) standby() estimate.Term {
	w := l.switching
	return w.moves(l.steady(standby, estimate.Time, 2*l.burst.stay*w.servers), w.servers*w.stopped, w.servers*w.started)
}

func (l *list) migrations() estimate.Term {
	return l.switching.moves(counted(migrations, 1), l.switching.moved, 0)
}

func (l *list) energy() estimate.Term {
	term := l.steady(energy, estimate.Time, 2*l.burst.idle*l.PeakPower)
	term.Ceiling, term.Remainder = l.PeakPower*float64(l.Servers), estimate.Lost
	return l.switching.shakes(term, l.switching.servers*l.PeakPower)
}

// steady is a reading that may rest at one level for most of a run, as the power
// of a server that is never empty. Its departures from that level are then rare
// events, so that a run without one still gets an interval.
func (l *list) steady(read, per estimate.Reading, burst float64) estimate.Term {
	term := events(read, burst)
	term.Level = l.sample.Level(read, per)
	return term
}

// waiting is the time waited by a part of the jobs.
func (l *list) waiting(read, per estimate.Reading, part float64) estimate.Term {
	w, term := l.switching, events(read, l.burst.waiting)
	term.LongTailed, term.LongJobs = true, l.longJobs
	if divisor := l.sample.Total(per); divisor > 0 { // what a queue that is always full would give
		term.Ceiling = part * w.longestQueue * l.sample.Total(estimate.Time) / divisor
	}
	if w.spared > 0 {
		term.Discord = max(term.Burst, part*w.spared)
	}
	return w.moves(term, part*w.backlog*w.stopped, 0)
}

func (l *list) utility(classes []scenario.Class) {
	if !l.Has(results.Utility) {
		return
	}
	earning := func(read, per estimate.Reading, classes []scenario.Class) estimate.Quantity {
		most := 0.0 // that one job earns
		for _, class := range classes {
			if class.Utility != nil {
				most = max(most, 1/class.Utility.Priority)
			}
		}
		return estimate.Quantity{Terms: []estimate.Term{l.steady(read, per, l.burst.jobs*most)}, Per: per, Max: most, Capped: true}
	}
	l.add(results.Utility, results.All, earning(ofAll(utility), estimate.Offered, classes))
	perServer := estimate.Quantity{Per: estimate.Time, Max: unlimited}
	for c, class := range l.Classes {
		q := earning(ofClass(c, utility), ofClass(c, offered), classes[c:c+1])
		l.add(results.Utility, results.Class(class.Name), q)
		if class.Rate > 0 {
			term := events(ofClass(c, utility), q.Max)
			term.Discord = q.Terms[0].Burst
			perServer.Terms = append(perServer.Terms, scaled(term, 1/class.Rate/float64(l.Servers)))
		}
	}
	l.add(results.UtilityPerServer, results.All, perServer)
}
