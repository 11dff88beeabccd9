// Package overflowtree routes jobs down a binary tree of servers, with overflow from
// either half of a node to the other.
package overflowtree

import (
	"math/bits"
	"math/rand/v2"

	"github.com/losslab/losslab/sim"
)

// Only the upper rows of the tree are stored. The servers beneath a node of the
// last stored row are called a rack, and the nodes within a rack are summed from
// its servers when needed. That is slower than a stored row that is in the cache,
// but much faster than one that is not. So racks have up to 4 servers, and up to
// rackSize in fleets that would need more than cachedRows rows.
const (
	rackRows   = 5
	rackSize   = 1 << rackRows
	cachedRows = 12
)

// tree is numbered as a heap: the root is node 1, and the halves of node n are
// 2n and 2n+1. Its tables are kept small, so that more of them stays in the cache.
type tree struct {
	servers *sim.Servers
	rooms   []int64 // of all servers
	random  *rand.Rand
	racks   int     // the number of racks, which is also the node of the first one
	lowRows int     // the rows beneath the racks; a lone server counts as its own left half
	starts  []int32 // the first server of each rack, and then the end
	// near holds the rack of every 2^stride-th server. No rack has fewer servers
	// than that, so any server is in its entry's rack or in the next.
	near   []int32
	stride uint
	// most holds, for each resource, the most room on any server beneath each node.
	most [][]int64
	// prefetched sums what was read only to bring it into the cache early.
	prefetched int64
}

// span is a node, and the servers from low to high that are beneath it.
type span struct{ node, low, high int }

func (s span) middle() int { return (s.low + s.high + 1) >> 1 }

// half is the left half for 0, and the right for 1. Which way a job goes cannot
// be predicted, so it does not branch.
func (s span) half(right uint64) span {
	middle, mask := s.middle(), -int(right)
	return span{2*s.node + int(right), s.low + (middle-s.low)&mask, middle + (s.high-middle)&mask}
}

func newTree(servers *sim.Servers) tree {
	rows := bits.Len(uint(servers.Len() - 1))
	stored := max(min(rows-2, cachedRows), rows-rackRows, 0)
	t := tree{
		servers: servers, rooms: servers.Rooms(), random: servers.Random(), racks: 1 << stored, lowRows: rows - stored,
		starts: []int32{0}, stride: uint(bits.Len(uint(servers.Len()>>stored)) - 1),
	}
	t.listRacks(t.root())
	for r := range servers.Resources() {
		most := make([]int64, 2*t.racks)
		for n := t.racks; n < 2*t.racks; n++ {
			t.raise(most, t.rack(n), r)
		}
		t.most = append(t.most, most)
	}
	return t
}

func (t *tree) listRacks(s span) {
	if s.node < t.racks {
		t.listRacks(s.half(0))
		t.listRacks(s.half(1))
		return
	}
	t.starts = append(t.starts, int32(s.high))
	for len(t.near)<<t.stride < s.high {
		t.near = append(t.near, int32(s.node))
	}
}

func (t *tree) root() span { return span{1, 0, t.servers.Len()} }

func (t *tree) rack(n int) span {
	starts := t.starts[n-t.racks:][:2]
	return span{n, int(starts[0]), int(starts[1])}
}

// readsAhead says whether a descent at node n should touch the eight nodes three
// rows down, which lie side by side: they are stored, but unlikely to be cached.
func (t *tree) readsAhead(n int) bool { return 8*n >= 1<<cachedRows && 8*n < 2*t.racks }

// rackOf is the node of a server's rack.
func (t *tree) rackOf(server int) int {
	n := int(t.near[server>>(t.stride%64)])
	return n + int(lacks(int64(t.starts[n-t.racks+1]), int64(server+1)))
}

func (t *tree) RoomChanged(server int) {
	rack := t.rack(t.rackOf(server))
	for r, most := range t.most {
		t.raise(most, rack, r)
	}
}

// A tree follows the servers' room alone, so both policies are a [sim.Rewinder] with nothing to save.

func (*tree) Save(int)    {}
func (*tree) Restore(int) {}

// raise brings the most room in one resource up to date, from a rack to the root.
func (t *tree) raise(most []int64, rack span, resource int) {
	step, greatest := t.servers.Resources(), int64(0)
	rooms := t.rooms[rack.low*step : rack.high*step]
	for i := resource; i < len(rooms); i += step {
		greatest = larger(greatest, rooms[i])
	}
	for n := uint(rack.node); n > 0; n /= 2 {
		most[n] = greatest
		greatest = larger(greatest, most[n^1])
	}
}

// larger is max for amounts. The compiler would give the built-in one a branch here.
func larger(a, b int64) int64 { return a + (b-a)&^((b-a)>>63) }

// chooser says which half of a node a kind of job tries first: 0 is the left.
type chooser interface {
	choose(kind int32, s span) uint64
}

// search finds a server beneath a node for any number of resources. With
// several, a half may have enough of each but not on one server, so the search
// may have to come back.
func (t *tree) search(c chooser, kind int32, s span) int {
	if !t.mayHold(kind, s) {
		return sim.Lost
	}
	if s.high-s.low == 1 {
		return s.low
	}
	first := c.choose(kind, s)
	if server := t.search(c, kind, s.half(first)); server != sim.Lost {
		return server
	}
	return t.search(c, kind, s.half(first^1))
}

// mayHold is false if no server beneath a node has room. From a rack down, it
// is true only if one has.
func (t *tree) mayHold(kind int32, s span) bool {
	if s.node < 2*t.racks {
		for r, need := range t.servers.Size(kind) {
			if need > t.most[r][s.node] {
				return false
			}
		}
	}
	if s.node < t.racks {
		return true
	}
	for server := s.low; server < s.high; server++ {
		if t.servers.Fits(kind, server) {
			return true
		}
	}
	return false
}

// lacks is 1 if the room is less than the need, and else 0.
func lacks(room, need int64) uint64 { return uint64(room-need) >> 63 }

// turn is 1 if a job goes to the right half and 0 if to the left, where at least
// one has room. Each argument is 1 for yes and 0 for no.
func turn(rightFirst, leftFull, rightFull uint64) uint64 { return rightFirst&^rightFull | leftFull }

// vacancies has bit i set if server i of a rack has room for a job.
type vacancies uint64

// turn applies the function [turn] at a node within the rack. The span counts
// servers from the rack's first.
func (v vacancies) turn(rightFirst uint64, s span) uint64 {
	none := func(low, high int) uint64 { return (uint64(v)&(1<<(high&63)-1<<(low&63)) - 1) >> 63 }
	return turn(rightFirst, none(s.low, s.middle()), none(s.middle(), s.high))
}
