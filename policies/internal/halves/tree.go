// Package halves routes jobs down a binary tree of servers, with overflow from
// either half of a node to the other.
package halves

import (
	"math/bits"
	"math/rand/v2"

	"github.com/losslab/losslab/policies/internal/share"
	"github.com/losslab/losslab/sim"
)

// The servers beneath a node of the last stored row are a rack. Lower nodes are
// summed from the servers when they are needed. That is slower than a stored row
// that is in the cache, but much faster than one that is not. So racks have up to
// 4 servers, and up to rackSize in fleets that would need more than cachedRows.
const (
	rackRows   = 4
	rackSize   = 1 << rackRows
	cachedRows = 12
)

// tree is numbered as a heap: the root is node 1, and the halves of node n are
// 2n and 2n+1.
type tree struct {
	servers *sim.Servers
	rooms   []int64 // of all servers
	random  *rand.Rand
	racks   int      // their number, and the node of the first
	lowRows int      // beneath the racks. A lone server is its own left half.
	starts  []int32  // the first server of each rack, and then the end
	rackOf  []int32  // each server
	nodes   [][]node // for each resource
	// dropped is the number of low bits left out of each resource's totals.
	// It is 0 unless the fleet's capacity comes close to 2^64.
	dropped []uint
}

// node sums up some servers, in one resource.
type node struct {
	used share.Share
	most int64 // room on any one of them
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
		servers: servers, rooms: servers.Rooms(), random: servers.Random(),
		racks: 1 << stored, lowRows: rows - stored, starts: []int32{0},
	}
	for _, largest := range share.Largest(servers) {
		t.nodes = append(t.nodes, make([]node, 2*t.racks))
		t.dropped = append(t.dropped, uint(max(bits.Len64(uint64(largest))+bits.Len(uint(servers.Len()))-64, 0)))
	}
	t.build(t.root())
	return t
}

func (t *tree) root() span { return span{1, 0, t.servers.Len()} }

func (t *tree) rack(n int) span {
	return span{n, int(t.starts[n-t.racks]), int(t.starts[n-t.racks+1])}
}

func (t *tree) build(s span) {
	if s.node >= t.racks {
		t.starts = append(t.starts, int32(s.high))
		for range s.high - s.low {
			t.rackOf = append(t.rackOf, int32(s.node))
		}
		for r, nodes := range t.nodes {
			nodes[s.node] = t.sum(s, r)
		}
		return
	}
	t.build(s.half(0))
	t.build(s.half(1))
	for _, nodes := range t.nodes {
		left, right := nodes[2*s.node], nodes[2*s.node+1]
		nodes[s.node] = node{share.Share{Whole: left.used.Whole + right.used.Whole}, max(left.most, right.most)}
	}
}

// at returns any node, stored or not.
func (t *tree) at(s span, resource int) node {
	if s.node < 2*t.racks {
		return t.nodes[resource][s.node]
	}
	return t.sum(s, resource)
}

func (t *tree) sum(s span, resource int) (total node) {
	dropped := t.dropped[resource] % 64
	for server := s.low; server < s.high; server++ {
		capacity, room := t.servers.Capacity(server)[resource], t.servers.Room(server)[resource]
		total.used.Part += uint64(capacity>>dropped - room>>dropped)
		total.used.Whole += uint64(capacity >> dropped)
		total.most = max(total.most, room)
	}
	return total
}

func (t *tree) RoomChanged(server int) {
	rack := t.rack(int(t.rackOf[server]))
	for r, nodes := range t.nodes {
		free, most := t.room(rack, r)
		was := nodes[rack.node].used
		change := was.Whole - free - was.Part
		for n := uint(rack.node); n > 0; n /= 2 {
			nodes[n].used.Part += change
			nodes[n].most = most
			most = max(most, nodes[n^1].most)
		}
	}
}

// room is the total and the greatest room of some servers in one resource.
func (t *tree) room(s span, resource int) (total uint64, most int64) {
	step, dropped := len(t.nodes), t.dropped[resource]%64
	rooms := t.rooms[s.low*step : s.high*step]
	for i := resource; i < len(rooms); i += step {
		room := rooms[i]
		total += uint64(room) >> dropped
		most += (room - most) &^ ((room - most) >> 63) // max, without a branch
	}
	return total, most
}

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
			if need > t.nodes[r][s.node].most {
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

// turn is the function turn, at a node within the rack whose first server is 0.
func (v vacancies) turn(rightFirst uint64, s span) uint64 {
	none := func(low, high int) uint64 { return (uint64(v)&(1<<(high&63)-1<<(low&63)) - 1) >> 63 }
	return turn(rightFirst, none(s.low, s.middle()), none(s.middle(), s.high))
}
