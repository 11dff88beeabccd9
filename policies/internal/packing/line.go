package packing

import (
	"math"

	"github.com/losslab/losslab/sim"
)

// line packs like servers with one resource, where each size divides the next
// larger one and the largest divides the capacity, as powers of two do. No room
// is then wasted: the servers lie end to end, and the jobs of each size fill one
// stretch of that line. So an event only slides the stretches of the smaller
// sizes, and a stretch slides by moving the jobs at one end to the other.
type line struct {
	roster    *Roster
	stretches []stretch // of each size
	free      int       // slots of the smallest size
}

// stretch is measured in slots, which are as long as its own jobs.
type stretch struct {
	start, end int
	perServer  int
	// takes holds the number of slots that one job of this size takes in the
	// stretch of each size, from its own on.
	takes []int
}

// newLine returns nil if the servers or the sizes are of any other kind.
func newLine(servers *sim.Servers, sizes *Sizes, roster *Roster) *line {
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
	l := &line{roster: roster, free: int(slots) * servers.Len()}
	larger := slots * smallest
	for size, amount := range amounts {
		if larger%amount != 0 {
			return nil
		}
		larger = amount
		l.stretches = append(l.stretches, stretch{perServer: int(slots * smallest / amount)})
		for before := range size + 1 {
			l.stretches[before].takes = append(l.stretches[before].takes, int(amounts[before]/amount))
		}
	}
	return l
}

func (l *line) Add(size Size) int {
	own := &l.stretches[size]
	need := own.takes[len(own.takes)-1]
	if need > l.free {
		return sim.Lost
	}
	l.free -= need
	// The smallest go first, so that each size moves into room already cleared.
	for i := len(own.takes) - 1; i > 0; i-- {
		l.slide(size+Size(i), own.takes[i])
	}
	own.end++
	return (own.end - 1) / own.perServer
}

func (l *line) Remove(size Size, server int) {
	own := &l.stretches[size]
	l.free += own.takes[len(own.takes)-1]
	own.end--
	if last := own.end / own.perServer; last != server {
		l.roster.move(size, last, server, 1)
	}
	for i := 1; i < len(own.takes); i++ {
		l.slide(size+Size(i), -own.takes[i])
	}
}

// slide shifts the stretch of a size by so many slots, either way.
func (l *line) slide(size Size, by int) {
	s := &l.stretches[size]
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
		l.roster.move(size, from/s.perServer, to/s.perServer, step)
		from, to, n = from+step, to+step, n-step
	}
}
