package sim

import "fmt"

// offer is the event loop. It handles the arrivals, and all that is due before each.
func (y *System) offer(jobs []Job) {
	for _, job := range jobs {
		if y.ticker.next <= job.Arrival && !y.tickUntil(job.Arrival) {
			return
		}
		for y.departures.due(job.Arrival) {
			if y.finish(y.departures.pop()); y.stopped() {
				return
			}
		}
		y.setClock(job.Arrival)
		class := y.kinds[job.Kind].class
		class.Offered++
		switch server := y.policy.Place(job); server {
		case Lost:
			class.Lost++
		case Queued:
			y.waiting.add(y.now, 1)
		default:
			y.start(job, server)
		}
		if y.stopped() {
			return
		}
	}
}

// tickUntil handles the ticks up to and at time t, and the departures before
// each. It reports whether the run may go on.
func (y *System) tickUntil(t float64) bool {
	for y.ticker.next <= t {
		if !y.finishUntil(y.ticker.next) {
			return false
		}
		y.ticker.tick()
	}
	return !y.stopped()
}

// finishUntil moves the clock to t through the departures up to and at t. It
// reports whether the run may go on.
func (y *System) finishUntil(t float64) bool {
	for !y.stopped() {
		if !y.departures.due(t) {
			y.setClock(t)
			return true
		}
		y.finish(y.departures.pop())
	}
	return false
}

func (y *System) stopped() bool { return y.alert.Load() && !y.audit() }

func (y *System) setClock(t float64) {
	if y.vacancy.servers == 0 {
		y.tally.Full += t - y.now
	}
	y.now = t
}

func (y *System) start(job Job, server int) {
	k := &y.kinds[job.Kind]
	if uint(server) >= uint(y.servers.Len()) {
		y.fail(y.noSuchServer(server))
		return
	}
	if y.plain && y.occupyPlain(server, k.size) < 0 || !y.plain && y.occupy(job.Kind, server, 1) < 0 {
		y.fail(y.noRoom(job.Kind, server))
		return
	}
	y.running++
	k.running.add(y.now, 1)
	if !k.listed {
		k.listed, y.listed = true, append(y.listed, job.Kind)
	}
	k.class.Started++
	if y.utility != nil {
		k.class.Utility += y.utility(y.servers.Class(job.Kind), server)
	}
	holder := int32(server)
	if y.migrator != nil {
		holder = int32(y.placements.add(job.Kind, server))
	}
	y.departures.push(y.now, newDeparture(job.End, holder, job.Kind))
	if y.watcher != nil {
		y.watcher.RoomChanged(server)
	}
	if y.migrator != nil {
		y.migrator.Started(JobID(holder), job.Kind, server)
	}
}

func (y *System) finish(d departure) {
	y.setClock(d.time())
	k, server := &y.kinds[d.kind()], int(d.holder())
	if y.migrator != nil {
		server = y.placements.remove(JobID(d.holder()))
	}
	y.running--
	k.running.add(y.now, -1)
	if y.plain {
		y.occupyPlain(server, -k.size)
	} else {
		y.occupy(d.kind(), server, -1)
	}
	if y.watcher != nil {
		y.watcher.RoomChanged(server)
	}
	if y.migrator != nil {
		y.migrator.Finished(JobID(d.holder()), d.kind(), server)
	}
	if y.dispatcher != nil {
		y.dispatcher.Departed(d.kind(), server)
	}
}

func (y *System) noSuchServer(server int) error {
	return fmt.Errorf("at time %g the policy chose server %d, but the servers are 0 to %d", y.now, server, y.servers.Len()-1)
}

// noRoom takes back a job that has overfilled a server, and describes the fault.
func (y *System) noRoom(kind int32, server int) error {
	y.occupy(kind, server, -1)
	return fmt.Errorf("at time %g the policy put a job of size %v on server %d, which has room for %v",
		y.now, y.servers.Size(kind), server, y.servers.Room(server))
}
