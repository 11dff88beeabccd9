package sim

import (
	"fmt"
	"slices"
)

// placements says where each running job is. It is kept only for a [Migrator]:
// otherwise a job's departure names its server, and no table is needed.
type placements struct {
	jobs     []placement // by JobID
	unused   []JobID
	overfull []int32 // servers that a move has left overfull since the last check
}

type placement struct {
	server int32 // or gone
	kind   int32
}

const gone = -1

func (p *placements) add(kind int32, server int) JobID {
	id := JobID(len(p.jobs))
	if last := len(p.unused) - 1; last >= 0 {
		id, p.unused = p.unused[last], p.unused[:last]
	} else {
		p.jobs = append(p.jobs, placement{})
	}
	p.jobs[id] = placement{int32(server), kind}
	return id
}

// remove frees the ID and returns the job's server.
func (p *placements) remove(id JobID) int {
	server := p.jobs[id].server
	p.jobs[id].server = gone
	p.unused = append(p.unused, id)
	return int(server)
}

// count returns the number of jobs on each of so many servers.
func (p *placements) count(servers int) []int32 {
	jobs := make([]int32, servers)
	for _, job := range p.jobs {
		if job.server != gone {
			jobs[job.server]++
		}
	}
	return jobs
}

func (p *placements) checkOverfull(s *Servers) error {
	for _, server := range p.overfull {
		if room := s.Room(int(server)); slices.Min(room) < 0 {
			return fmt.Errorf("at time %g the policy's moves left server %d overfull, with room %v", s.Now(), server, room)
		}
	}
	p.overfull = p.overfull[:0]
	return nil
}

// startMovable is the end of start under a [Migrator].
func (y *System) startMovable(kind int32, end float64, server int) {
	id := y.placements.add(kind, server)
	y.departures.push(newDeparture(end, int32(id), kind))
	if y.watcher != nil {
		y.watcher.RoomChanged(server)
	}
	y.migrator.Started(id, kind, server)
}

// finishMovable is the end of finish under a [Migrator].
func (y *System) finishMovable(id JobID, kind int32) {
	server := y.placements.remove(id)
	y.occupy(kind, server, -1)
	if y.watcher != nil {
		y.watcher.RoomChanged(server)
	}
	y.migrator.Finished(id, kind, server)
	if y.dispatcher != nil {
		y.dispatcher.Departed(kind, server)
	}
}

func (y *System) move(id JobID, server int) {
	p := &y.placements
	if uint(id) >= uint(len(p.jobs)) || p.jobs[id].server == gone {
		y.fail(fmt.Errorf("at time %g the policy moved job %d, which is not running", y.now, id))
		return
	}
	job := &p.jobs[id]
	if uint(server) >= uint(y.servers.Len()) {
		y.fail(y.noSuchServer(server))
		return
	}
	from := int(job.server)
	if from == server {
		return
	}
	job.server = int32(server)
	y.tally.Migrations++
	if y.moved != nil {
		y.moved(id, job.kind, from, server)
	}
	var left int64
	if y.plain {
		size := y.kinds[job.kind].size
		y.occupyPlain(from, -size)
		left = y.occupyPlain(server, size)
	} else {
		y.occupy(job.kind, from, -1)
		left = y.occupy(job.kind, server, 1)
	}
	if left < 0 {
		if len(p.overfull) == 0 {
			y.alert.Store(true)
		}
		p.overfull = append(p.overfull, int32(server))
	}
}
