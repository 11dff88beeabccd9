package sim

import (
	"fmt"

	"github.com/losslab/losslab/internal/wide"
)

// Future draws again what a saved state had already drawn of the time to come, so that
// the runs from one state differ. A time that it sets in the past is an error, which
// the next [Path.Offer] returns.
type Future interface {
	// Ends is given the running jobs' ends as saved, indexed by [JobID]. The other
	// entries mean nothing. It may overwrite them, with times not before the clock.
	Ends(ends []float64)
	// Waiter is called after Ends for each waiting job, in order of arrival, with the
	// patience that the job has left, or +Inf. It may change that, and the job's End.
	// Under [ShortestFirst] a new End gives the job a new place in the queue.
	Waiter(job Job, patience float64) (Job, float64)
}

// snapshot is the state of a [Path] between two arrivals, less the policy's own.
type snapshot struct {
	taken      bool
	now        float64
	ticker     ticker
	room       []int64
	jobs       []int32 // on each server; empty if they were not counted yet
	vacancies  int
	vacant     []bool
	free       []wide.Sum
	placements []placement
	unused     []JobID
	ends       []float64 // by JobID
	queue      queueSnapshot
}

// Save keeps the present state, in place of what the slot held. Slots are small numbers
// from 0. Once a slot has grown to the size of the state, Save allocates nothing.
func (p *Path) Save(slot int) {
	if slot < 0 {
		p.y.fail(fmt.Errorf("there is no slot %d; they are counted from 0", slot))
		return
	}
	p.slots = lengthen(p.slots, slot+1)
	y, s := p.y, &p.slots[slot]
	s.taken, s.now, s.ticker = true, y.now, y.ticker
	s.room, s.jobs = append(s.room[:0], y.servers.room...), append(s.jobs[:0], y.servers.jobs...)
	s.vacancies, s.vacant = y.vacancy.servers, append(s.vacant[:0], y.vacancy.vacant...)
	s.placements, s.unused = append(s.placements[:0], y.placements.jobs...), append(s.unused[:0], y.placements.unused...)
	s.ends = p.deferred.allEnds(y, s.ends)
	if y.admission != nil {
		s.free = append(s.free[:0], y.admission.free...)
	}
	if y.queue != nil {
		s.queue.save(y.queue)
	}
	p.policy.Save(slot)
}

// Restore goes back to the state in a slot, and leaves the slot as it is. Every job has
// its old [JobID]. With a nil future, each also has its old end and patience. No random
// stream goes back: neither the policy's, nor that of [Queue.Patience].
func (p *Path) Restore(slot int, future Future) {
	y := p.y
	if slot < 0 || slot >= len(p.slots) || !p.slots[slot].taken {
		y.fail(fmt.Errorf("nothing was saved in slot %d", slot))
	}
	if y.err != nil {
		return
	}
	s := &p.slots[slot]
	y.now, y.ticker = s.now, s.ticker
	y.placements.jobs, y.placements.unused = append(y.placements.jobs[:0], s.placements...), append(y.placements.unused[:0], s.unused...)
	p.restoreServers(s)
	p.deferred.reset(y, s.ends, future)
	if y.queue != nil {
		s.queue.restore(y.queue, future)
	}
	p.policy.Restore(slot)
}

// restoreServers needs the placements to be back already.
func (p *Path) restoreServers(s *snapshot) {
	y, servers := p.y, &p.y.servers
	y.vacancy.servers = s.vacancies
	copy(y.vacancy.vacant, s.vacant)
	if y.admission != nil {
		copy(y.admission.free, s.free)
	}
	if servers.jobs != nil && len(s.jobs) == 0 {
		s.jobs = y.placements.count(servers.Len())
	}
	for i := firstDifference(servers.room, s.room, 0); i < len(s.room); i = firstDifference(servers.room, s.room, i+1) {
		p.restoreServer(s, i/servers.resources)
	}
	// Other jobs may leave the same room.
	for i := firstDifference(s.jobs, servers.jobs, 0); i < len(s.jobs); i = firstDifference(s.jobs, servers.jobs, i+1) {
		p.restoreServer(s, i)
	}
}

// restoreServer tells the indexes at once, as they are used to one server changing at a time.
func (p *Path) restoreServer(s *snapshot, server int) {
	y := p.y
	copy(y.servers.Room(server), s.room[server*y.servers.resources:])
	if len(s.jobs) > 0 {
		y.servers.jobs[server] = s.jobs[server]
	}
	y.tellWatcher(server)
	if y.queue != nil && y.queue.backfill != nil {
		y.queue.backfill.roomChanged(server)
	}
}

// firstDifference returns the first index from i on at which b differs from a, or the length of a.
func firstDifference[T int32 | int64](a, b []T, i int) int {
	for b = b[:len(a)]; uint(i) < uint(len(a)) && a[i] == b[i]; {
		i++
	}
	return i
}
