package packing

import (
	"math"

	"github.com/losslab/losslab/policies/internal/saved"
	"github.com/losslab/losslab/sim"
)

// divisiblePacker packs like servers with one resource, where each size divides
// the next larger one and the largest divides the capacity, as powers of two do.
// No room is then wasted: think of the servers laid end to end, with the jobs of
// each size filling one stretch of that line. An event only slides the stretches
// of the smaller sizes, and a stretch slides by moving the jobs at one end to the
// other.
type divisiblePacker struct {
	roster    *Roster
	stretches []stretch // of each size
	free      int       // slots of the smallest size

	savedStretches saved.Slices[stretch]
	savedFree      saved.Values[int]
}

// stretch is the part of the line that the jobs of one size fill. It is measured
// in slots of that size.
type stretch struct {
	start, end int
	perServer  int
	// takes holds the number of slots that one job of this size takes in the
	// stretch of each size, from its own on.
	takes []int
}

// newDivisiblePacker returns nil if the servers or the sizes are of any other kind.
func newDivisiblePacker(servers *sim.Servers, sizes *Sizes, roster *Roster) *divisiblePacker {
	if servers.Resources() > 1 || sizes.Zero() == 0 {
		return nil
	}
	amounts := sizes.amounts[:sizes.Zero()]
	smallest := amounts[len(amounts)-1]
	slots := servers.Capacity(0)[0] / smallest
	for _, group := range servers.Groups() {
		if group.Count > 0 && group.Capacity[0]/smallest != slots {
			return nil
		}
	}
	if slots > int64(math.MaxInt/2/servers.Len()) {
		return nil
	}
	p := &divisiblePacker{roster: roster, free: int(slots) * servers.Len()}
	larger := slots * smallest
	for size, amount := range amounts {
		if larger%amount != 0 {
			return nil
		}
		larger = amount
		p.stretches = append(p.stretches, stretch{perServer: int(slots * smallest / amount)})
		for before := range size + 1 {
			p.stretches[before].takes = append(p.stretches[before].takes, int(amounts[before]/amount))
		}
	}
	return p
}

func (p *divisiblePacker) Add(size Size) int {
	own := &p.stretches[size]
	need := own.takes[len(own.takes)-1]
	if need > p.free {
		return sim.Lost
	}
	p.free -= need
	// The smallest go first, so that each size moves into room already cleared.
	for i := len(own.takes) - 1; i > 0; i-- {
		p.slide(size+Size(i), own.takes[i])
	}
	own.end++
	return (own.end - 1) / own.perServer
}

func (p *divisiblePacker) Remove(size Size, server int) {
	own := &p.stretches[size]
	p.free += own.takes[len(own.takes)-1]
	own.end--
	if last := own.end / own.perServer; last != server {
		p.roster.move(size, last, server, 1)
	}
	for i := 1; i < len(own.takes); i++ {
		p.slide(size+Size(i), -own.takes[i])
	}
}

// slide shifts the stretch of a size by so many slots, either way.
func (p *divisiblePacker) slide(size Size, by int) {
	s := &p.stretches[size]
	n := min(max(by, -by), s.end-s.start)
	// The n slots from low and the n from high change places.
	low, high := s.start+min(by, 0), s.end+max(by, 0)-n
	s.start, s.end = s.start+by, s.end+by
	if n == 0 {
		return
	}
	if high-(low+n) < s.perServer {
		// The two may share a server, and a job need not move within it.
		base := high - high%s.perServer
		stay := min(low+n-max(low, base), min(high+n, base+s.perServer)-high)
		n, high = n-max(stay, 0), high+max(stay, 0)
	}
	from, to := low, high
	if by < 0 {
		from, to = high, low
	}
	for n > 0 {
		step := min(n, s.perServer-from%s.perServer, s.perServer-to%s.perServer)
		p.roster.move(size, from/s.perServer, to/s.perServer, step)
		from, to, n = from+step, to+step, n-step
	}
}
