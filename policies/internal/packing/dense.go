package packing

import (
	"math"
	"math/bits"
	"slices"

	"github.com/losslab/losslab/policies/internal/saved"
	"github.com/losslab/losslab/sim"
)

const (
	maxDenseSizes = 8
	// maxChoices keeps the tree of choices within the cache, and quick to build.
	maxChoices = 1 << 14
)

// densePlanner is the planner for a few sizes. What a server holds is one word, with a
// byte for each size, and a tree made at the start says how many of each size fit. So
// filling a server compares no amounts, whatever the number of resources.
type densePlanner struct {
	groupEnds []int
	mover     *mover
	sizes     int
	// choices is a tree for each group, whose root has the group's index. It has a
	// level for each size.
	choices       []choice
	packed, trial []denseRun
	saved         saved.Slices[denseRun]
}

// choice is a server that has taken some jobs of the larger sizes. It has room for most
// of the next size, and after taking n of them is the choice with the index next+n.
type choice struct{ most, next uint32 }

// denseRun is a range of servers with equal contents, from the end of the previous run.
type denseRun struct {
	end  int
	jobs uint64
}

// counts has a number of jobs for each size.
type counts [maxDenseSizes]uint32

// newDensePlanner returns nil if there are too many sizes, or too many ways to fill a server.
func newDensePlanner(servers *sim.Servers, sizes *Sizes, mover *mover) *densePlanner {
	if sizes.Zero() == 0 || sizes.Zero() > maxDenseSizes {
		return nil
	}
	p := &densePlanner{groupEnds: groupEnds(servers), mover: mover, sizes: int(sizes.Zero())}
	p.choices = make([]choice, len(p.groupEnds))
	for group, end := range p.groupEnds {
		if !p.grow(group, sizes, 0, servers.Capacity(end-1)) {
			return nil
		}
	}
	return p
}

// grow makes the tree beneath a choice, and reports whether it stays within the limits.
func (p *densePlanner) grow(at int, sizes *Sizes, size Size, room []int64) bool {
	amounts, next := sizes.Amounts(size), len(p.choices)
	const tooMany = math.MaxUint8 + 1
	most := Copies(amounts, room, tooMany)
	p.choices[at] = choice{uint32(most), uint32(next)}
	if last := size == sizes.Zero()-1; last || most == tooMany || next+most >= maxChoices {
		return last && most < tooMany
	}
	p.choices, room = append(p.choices, make([]choice, most+1)...), slices.Clone(room)
	for n := range most + 1 {
		if !p.grow(next+n, sizes, size+1, room) {
			return false
		}
		for r, need := range amounts {
			room[r] -= need
		}
	}
	return true
}

func (p *densePlanner) start(run int) int {
	if run == 0 {
		return 0
	}
	return p.packed[run-1].end
}

func (p *densePlanner) replan(loads []load) bool {
	var left counts
	kept := len(p.packed)
	for kept > 0 && (len(loads) > 1 || left[loads[0].size] == 0) {
		kept--
		servers, jobs := uint32(p.packed[kept].end-p.start(kept)), p.packed[kept].jobs
		for size := range left[:p.sizes] {
			left[size] += servers * uint32(uint8(jobs))
			jobs >>= 8
		}
	}
	for _, l := range loads {
		left[l.size] += uint32(l.jobs)
	}
	if !p.pack(p.start(kept), left[:p.sizes]) {
		return false
	}
	p.adopt(kept)
	return true
}

// pack lays out some jobs in trial, from a server on, and reports whether all found room.
func (p *densePlanner) pack(server int, left []uint32) bool {
	p.trial = p.trial[:0]
	group, _ := slices.BinarySearch(p.groupEnds, server+1)
	for more := slices.Max(left); more > 0; {
		if group == len(p.groupEnds) {
			return false
		}
		var jobs uint64
		at, servers := uint32(group), uint32(p.groupEnds[group]-server)
		for size, waiting := range left {
			c := p.choices[at]
			n := min(c.most, waiting)
			at, jobs = c.next+n, jobs|uint64(n)<<(8*uint(size)%64)
			if n > 0 {
				servers = min(servers, waiting/n)
			}
		}
		server += int(servers)
		p.trial, more = append(p.trial, denseRun{server, jobs}), 0
		for size := range left {
			left[size] -= servers * uint32(uint8(jobs))
			more, jobs = more|left[size], jobs>>8
		}
		if server == p.groupEnds[group] {
			group++
		}
	}
	return true
}

// adopt tells the mover how trial differs from the runs after the kept ones, and replaces them.
func (p *densePlanner) adopt(kept int) {
	first, last := p.start(kept), p.start(len(p.packed))
	if len(p.trial) > 0 {
		last = max(last, p.trial[len(p.trial)-1].end)
	}
	empty := denseRun{end: last}
	p.packed, p.trial = append(p.packed, empty), append(p.trial, empty)
	old, planned := p.packed[kept:], p.trial
	for i, j, server := 0, 0, first; server < last; {
		before, after := old[i], planned[j]
		end := min(before.end, after.end)
		for differing := before.jobs ^ after.jobs; differing != 0; {
			shift := uint(bits.TrailingZeros64(differing)) & 56
			p.mover.note(Size(shift/8), int32(uint8(after.jobs>>shift))-int32(uint8(before.jobs>>shift)), server, end)
			differing &^= math.MaxUint8 << shift
		}
		i, j, server = i+1-min(before.end-end, 1), j+1-min(after.end-end, 1), end
	}
	p.packed = append(p.packed[:kept], planned[:len(planned)-1]...)
}
