package sim

import "fmt"

// offer is the event loop. It handles the arrivals, and all that is due before each.
func (y *System) offer(jobs []Job) {
	for _, job := range jobs {
		if !y.advance(job.Arrival) {
			return
		}
		class := &y.tally.Classes[y.servers.kinds.Class[job.Kind]]
		class.Offered++
		switch server := y.policy.Place(job); server {
		case Lost:
			class.Lost++
		case Queued:
			y.waiting.add(y.now, 1)
		default:
			y.start(job, server)
		}
		if y.alert.Load() && !y.audit() {
			return
		}
	}
}

// advance moves the clock to t through the departures and ticks up to and at
// t. It reports whether the run may go on.
func (y *System) advance(t float64) bool {
	for {
		switch {
		case y.departures.due(min(t, y.clock.next)):
			y.finish(y.departures.pop())
		case y.clock.next <= t:
			y.now = y.clock.next
			y.clock.tick()
		default:
			y.now = t
			return true
		}
		if y.alert.Load() && !y.audit() {
			return false
		}
	}
}

func (y *System) start(job Job, server int) {
	if uint(server) >= uint(y.servers.Len()) || !y.servers.Fits(job.Kind, server) {
		y.fail(y.misplaced(job.Kind, server))
		return
	}
	y.running++
	y.usage.start(y.now, job.Kind)
	y.occupy(job.Kind, server, 1)
	class := y.servers.Class(job.Kind)
	y.tally.Classes[class].Started++
	if y.utility != nil {
		y.tally.Classes[class].Utility += y.utility(class, server)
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
	y.now = d.time()
	kind, server := d.kind(), int(d.holder())
	if y.migrator != nil {
		server = y.placements.remove(JobID(d.holder()))
	}
	y.running--
	y.usage.finish(y.now, kind)
	y.occupy(kind, server, -1)
	if y.watcher != nil {
		y.watcher.RoomChanged(server)
	}
	if y.migrator != nil {
		y.migrator.Finished(JobID(d.holder()), kind, server)
	}
	if y.dispatcher != nil {
		y.dispatcher.Departed(kind, server)
	}
}

// occupy puts a job on a server (n = 1) or takes one off (n = -1).
func (y *System) occupy(kind int32, server int, n int64) {
	s := &y.servers
	room := s.Room(server)
	for r, need := range s.Size(kind) {
		room[r] -= n * need
	}
	y.vacancy.update(y.now, server, room)
	if s.jobs != nil {
		s.jobs[server] += int32(n)
		if y.meter != nil {
			y.meter.update(y.now, server)
		}
	}
}

func (y *System) misplaced(kind int32, server int) error {
	s := &y.servers
	if server < 0 || server >= s.Len() {
		return fmt.Errorf("at time %g the policy chose server %d, but the servers are 0 to %d", y.now, server, s.Len()-1)
	}
	return fmt.Errorf("at time %g the policy put a job of size %v on server %d, which has room for %v",
		y.now, s.Size(kind), server, s.Room(server))
}

// countJobs begins to keep the number of jobs on each server.
func (y *System) countJobs() {
	jobs := make([]int32, y.servers.Len())
	y.departures.all(func(d departure) {
		server := d.holder()
		if y.migrator != nil {
			server = y.placements.jobs[server].server
		}
		jobs[server]++
	})
	y.servers.jobs = jobs
}
