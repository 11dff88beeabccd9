package halves

import (
	"github.com/losslab/losslab/policies/internal/share"
	"github.com/losslab/losslab/sim"
)

// NewBalanced returns the policy that tries the less utilised half first.
func NewBalanced(servers *sim.Servers) sim.Policy {
	b := &balanced{tree: newTree(servers)}
	for n := b.racks; n < 2*b.racks; n++ {
		rack := b.rack(n)
		capacity := servers.Capacity(rack.low)[0]
		for server := rack.low; server < rack.high; server++ {
			if servers.Capacity(server)[0] != capacity {
				capacity = -1
			}
		}
		b.capacities = append(b.capacities, capacity)
	}
	return b
}

type balanced struct {
	tree
	// capacities holds the capacity of each rack's servers in the first resource,
	// or -1 if they differ.
	capacities []int64
	// before is scratch: the use of the servers of a rack before each one.
	before [rackSize + 1]share.Share
}

// Place needs no search with one resource: a half with enough room has a server for the job.
func (b *balanced) Place(job sim.Job) int {
	size := b.servers.Size(job.Kind)
	if len(size) > 1 || size[0] == 0 {
		return b.search(b, job.Kind, b.root())
	}
	nodes, need := b.nodes[0], size[0]
	if need > nodes[1].most {
		return sim.Lost
	}
	n, coins := 1, b.random.Uint64() // one bit for a tie in each row
	for ; n < b.racks; coins >>= 1 {
		left, right := &nodes[2*n], &nodes[2*n+1]
		n = 2*n + int(turn(right.used.Below(left.used, coins&1), lacks(left.most, need), lacks(right.most, need)))
	}
	return b.placeInRack(b.rack(n), need, coins)
}

func (b *balanced) placeInRack(rack span, need int64, coins uint64) int {
	var vacant vacancies
	var total share.Share
	capacity, dropped := b.capacities[rack.node-b.racks], b.dropped[0]%64
	unlike := capacity < 0
	for i, room := range b.rooms[rack.low:rack.high] {
		if unlike {
			capacity = b.servers.Capacity(rack.low + i)[0]
		}
		total.Part += uint64(capacity>>dropped - room>>dropped)
		total.Whole += uint64(capacity >> dropped)
		b.before[i+1] = total
		vacant |= vacancies(lacks(room, need)^1) << (i & 63)
	}
	used := func(low, high int) share.Share {
		return share.Share{Part: b.before[high].Part - b.before[low].Part, Whole: b.before[high].Whole - b.before[low].Whole}
	}
	s := span{rack.node, 0, rack.high - rack.low}
	for row := range b.lowRows {
		s = s.half(vacant.turn(used(s.middle(), s.high).Below(used(s.low, s.middle()), coins>>row&1), s))
	}
	return rack.low + s.low
}

func (b *balanced) choose(kind int32, s span) uint64 {
	size := b.servers.Size(kind)
	return b.utilization(s.half(1), size).Below(b.utilization(s.half(0), size), b.random.Uint64()&1)
}

func (b *balanced) utilization(s span, size []int64) share.Share {
	highest := share.Zero
	for r, need := range size {
		if need == 0 {
			continue
		}
		if used := b.at(s, r).used; highest.Less(used) {
			highest = used
		}
	}
	return highest
}
