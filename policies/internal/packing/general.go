package packing

import (
	"slices"

	"github.com/losslab/losslab/policies/internal/saved"
	"github.com/losslab/losslab/sim"
)

// planner keeps a packing by first fit decreasing. That is the same whether it goes
// job by job or server by server, each taking as many as it can of the largest size
// left, then of the next. Like servers then take the same jobs until a size runs low,
// so a packing is a few runs of servers with equal contents: at most two for each size
// present and one for each group. One job more or less of a size does not change the
// runs before the last that holds it.
type planner interface {
	// replan adds some jobs, or takes them away where their number is negative, and
	// tells a mover what changes, run by run and then size by size. If the jobs would
	// not pack, it changes nothing and returns false.
	replan(loads []load) bool
	sim.Rewinder
}

// load is a number of jobs of one size.
type load struct {
	size Size
	jobs int32
}

// groupEnds returns the server after each stretch of like capacities.
func groupEnds(servers *sim.Servers) (ends []int) {
	for server := 1; server <= servers.Len(); server++ {
		if server == servers.Len() || !slices.Equal(servers.Capacity(server), servers.Capacity(server-1)) {
			ends = append(ends, server)
		}
	}
	return ends
}

// generalPacker packs any servers and sizes.
type generalPacker struct {
	planner planner
	mover   mover
	// holes are the jobs that have left but are still in the planner's packing, because
	// the others did not pack without them.
	holes []change
	// pending has a load to take away for each hole, and then one for an arriving job.
	pending []load
	// refused holds, for each size, the version of the packing into which it last
	// did not fit. An overloaded fleet is offered the same size many times between
	// changes.
	refused []uint64
	version uint64

	savedHoles   saved.Slices[change]
	savedPending saved.Slices[load]
}

func newGeneralPacker(servers *sim.Servers, sizes *Sizes, roster *Roster) *generalPacker {
	p := &generalPacker{mover: newMover(sizes, roster), refused: make([]uint64, sizes.Zero()), version: 1}
	if dense := newDensePlanner(servers, sizes, &p.mover); dense != nil {
		p.planner = dense
	} else {
		p.planner = newSparsePlanner(servers, sizes, &p.mover)
	}
	return p
}

func (p *generalPacker) Add(size Size) int {
	if p.refused[size] == p.version {
		return sim.Lost
	}
	p.pending = append(p.pending, load{size, 1})
	if !p.planner.replan(p.pending) {
		p.pending, p.refused[size] = p.pending[:len(p.holes)], p.version
		return sim.Lost
	}
	p.version++
	return p.move()
}

func (p *generalPacker) Remove(size Size, server int) {
	p.version++
	p.holes, p.pending = append(p.holes, change{size, int32(server), 1}), append(p.pending, load{size, -1})
	if p.planner.replan(p.pending) {
		p.move()
	}
}

// move brings the servers to the planner's packing, and returns that of an arriving job.
func (p *generalPacker) move() int {
	for _, hole := range p.holes {
		p.mover.merge(hole)
	}
	p.holes, p.pending = p.holes[:0], p.pending[:0]
	return p.mover.move()
}
