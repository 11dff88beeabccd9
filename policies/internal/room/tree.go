package room

import (
	"math/bits"

	"github.com/losslab/losslab/sim"
)

type tree struct {
	servers *sim.Servers
	leaves  int
	most    []int64
}

func newTree(servers *sim.Servers) *tree {
	t := &tree{servers: servers, leaves: 1 << bits.Len(uint(max(servers.Len(), 1)-1))}
	t.most = make([]int64, 2*t.leaves*servers.Resources())
	for server := range servers.Len() {
		t.RoomChanged(server)
	}
	return t
}

func (t *tree) RoomChanged(server int) {
	n := t.servers.Resources()
	for r, room := range t.servers.Room(server) {
		for i := t.leaves + server; i > 0 && t.most[i*n+r] != room; i /= 2 {
			t.most[i*n+r] = room
			room = max(room, t.most[(i^1)*n+r])
		}
	}
}

func (t *tree) Place(job sim.Job) int { return t.First(job.Kind, 0, t.servers.Len()) }

func (t *tree) First(kind int32, from, to int) int {
	return t.search(t.servers.Size(kind), 1, 0, t.leaves, from, min(to, t.servers.Len()))
}

func (t *tree) search(size []int64, node, low, high, from, to int) int {
	if high <= from || to <= low {
		return sim.Lost
	}
	for r, need := range size {
		if need > t.most[node*len(size)+r] {
			return sim.Lost
		}
	}
	if node >= t.leaves {
		return low
	}
	middle := (low + high) / 2
	if server := t.search(size, 2*node, low, middle, from, to); server != sim.Lost {
		return server
	}
	return t.search(size, 2*node+1, middle, high, from, to)
}
