// Package halves routes jobs down a binary tree of servers, with overflow from
// either half of a node to the other.
package halves

import (
	"math/bits"
	"math/rand/v2"

	"github.com/losslab/losslab/policies/internal/share"
	"github.com/losslab/losslab/sim"
)

// tree is laid out as a heap: the root is node 1, and the halves of node n are
// 2n and 2n+1. A lone server above the last row is its own left half, beside a
// right half with no room, so that all servers are leaves of the same depth.
type tree struct {
	servers *sim.Servers
	random  *rand.Rand
	leaves  int
	leaf    []int32  // of each server
	server  []int32  // of each leaf, less leaves
	nodes   [][]node // for each resource
	// dropped is the number of low bits left out of each resource's totals.
	// It is 0 unless the fleet's capacity comes close to 2^64.
	dropped []uint
}

type node struct {
	used share.Share // of the servers beneath
	most int64       // room on any one of them
}

func newTree(servers *sim.Servers) tree {
	depth := bits.Len(uint(servers.Len() - 1))
	t := tree{
		servers: servers, random: servers.Random(), leaves: 1 << depth,
		leaf: make([]int32, servers.Len()), server: make([]int32, 1<<depth),
	}
	for _, largest := range share.Largest(servers) {
		t.nodes = append(t.nodes, make([]node, 2*t.leaves))
		t.dropped = append(t.dropped, uint(max(bits.Len64(uint64(largest))+depth-64, 0)))
	}
	t.build(1, 0, servers.Len())
	return t
}

// middle is the first server of the right half of those from low to high.
func middle(low, high int) int { return low + (high-low+1)/2 }

// build fills in node n, which has the empty servers from low to high.
func (t *tree) build(n, low, high int) {
	switch {
	case low == high:
		for _, nodes := range t.nodes {
			nodes[n].most = -1
		}
	case n >= t.leaves:
		t.leaf[low], t.server[n-t.leaves] = int32(n), int32(low)
		for r, capacity := range t.servers.Capacity(low) {
			t.nodes[r][n] = node{share.Share{Whole: uint64(capacity) >> t.dropped[r]}, capacity}
		}
	default:
		t.build(2*n, low, middle(low, high))
		t.build(2*n+1, middle(low, high), high)
		for _, nodes := range t.nodes {
			left, right := nodes[2*n], nodes[2*n+1]
			nodes[n] = node{share.Share{Whole: left.used.Whole + right.used.Whole}, max(left.most, right.most)}
		}
	}
}

func (t *tree) RoomChanged(server int) {
	leaf := uint(t.leaf[server])
	for r, most := range t.servers.Room(server) {
		nodes := t.nodes[r]
		change := uint64(nodes[leaf].most)>>t.dropped[r] - uint64(most)>>t.dropped[r]
		for n := leaf; n > 0; n /= 2 {
			nodes[n].used.Part += change
			nodes[n].most = most
			most = max(most, nodes[n^1].most)
		}
	}
}

// chooser says which half of a node a kind of job tries first: 0 is the left.
type chooser interface {
	choose(kind int32, n int) int
}

// search finds a server beneath node n for any number of resources. With
// several, a half may have enough of each but not on one server, so the search
// may have to come back.
func (t *tree) search(c chooser, kind int32, n int) int {
	for r, need := range t.servers.Size(kind) {
		if need > t.nodes[r][n].most {
			return sim.Lost
		}
	}
	if n >= t.leaves {
		return int(t.server[n-t.leaves])
	}
	first := 2*n + c.choose(kind, n)
	if server := t.search(c, kind, first); server != sim.Lost {
		return server
	}
	return t.search(c, kind, first^1)
}

// descend is the half of node n that a job goes to with one resource, given
// that one of them has room and that it tries the right first if right is 1.
// Which way a job goes cannot be predicted, so it has no branch.
func descend(n int, left, right *node, need int64, rightFirst uint64) int {
	leftFull, rightFull := uint64(left.most-need)>>63, uint64(right.most-need)>>63
	return 2*n + int(rightFirst&^rightFull|leftFull)
}
