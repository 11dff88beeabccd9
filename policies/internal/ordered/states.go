package ordered

import (
	"math/bits"
	"slices"

	"github.com/losslab/losslab/policies/internal/sets"
	"github.com/losslab/losslab/policies/internal/share"
	"github.com/losslab/losslab/sim"
)

// Past these a tree is faster or smaller.
const (
	maxStates       = 4096
	maxStateKinds   = 1 << 22
	maxStateServers = 1 << 29 // bits, so 64 MiB
)

// states is the index for small capacities. A state is a capacity and an amount
// of room, and there are few enough to rank them all by key at the start. Each
// has a bit set of the servers in it, so an event compares no keys at all.
type states struct {
	servers *sim.Servers
	// units holds the greatest common divisor of the sizes in each resource.
	units []int64
	// A server's room, in units, is a number in mixed radix that indexes ranks.
	shapes []shape
	ranks  []int32
	each   []serverState

	members  sets.Family // of each rank
	occupied []uint64    // the ranks that have members
	fitting  []uint64    // the ranks with room for each kind, in len(occupied) words
	tiedEnd  []int32     // of each rank: the first one whose key is greater
}

type serverState struct{ shape, rank uint16 }

// shape is one of the different capacities.
type shape struct {
	capacity []int64
	first    int64   // index in ranks
	strides  []int64 // of each resource
}

// newStates returns nil if there would be too many.
func newStates(servers *sim.Servers, key Key) *states {
	s := &states{servers: servers, units: units(servers)}
	if !s.findShapes() || len(s.ranks)*servers.Kinds() > maxStateKinds || len(s.ranks) > maxStateServers/servers.Len() {
		return nil
	}
	s.rank(key)
	s.members = sets.New(len(s.ranks), servers.Len())
	for server := range servers.Len() {
		s.RoomChanged(server)
	}
	return s
}

func units(servers *sim.Servers) []int64 {
	units := make([]int64, servers.Resources())
	for kind := range int32(servers.Kinds()) {
		for r, need := range servers.Size(kind) {
			units[r] = share.GCD(units[r], need)
		}
	}
	for r, largest := range share.Largest(servers) {
		if units[r] == 0 { // No job needs it, so any unit will do.
			units[r] = max(largest, 1)
		}
	}
	return units
}

// findShapes numbers the states, and reports whether they are few enough.
func (s *states) findShapes() bool {
	count := int64(0)
	for _, group := range s.servers.Groups() {
		i := slices.IndexFunc(s.shapes, func(known shape) bool { return slices.Equal(known.capacity, group.Capacity) })
		if i < 0 && group.Count > 0 {
			added, rooms := shape{capacity: group.Capacity, first: count}, int64(1)
			for r, amount := range group.Capacity {
				added.strides = append(added.strides, rooms)
				if rooms *= min(amount/s.units[r], maxStates) + 1; count+rooms > maxStates {
					return false
				}
			}
			i, s.shapes, count = len(s.shapes), append(s.shapes, added), count+rooms
		}
		for range group.Count {
			s.each = append(s.each, serverState{shape: uint16(i)})
		}
	}
	s.ranks = make([]int32, count)
	return true
}

// rank sorts the states by key, and notes which have room for each kind.
func (s *states) rank(key Key) {
	type state struct {
		index int
		room  []int64
		key   share.Share
	}
	all, shapes := make([]state, len(s.ranks)), s.shapes
	for index := range all {
		if len(shapes) > 1 && shapes[1].first == int64(index) {
			shapes = shapes[1:]
		}
		room := shapes[0].room(int64(index), s.units)
		all[index] = state{index, room, key(shapes[0].capacity, room)}
	}
	slices.SortStableFunc(all, func(a, b state) int { return a.key.Compare(b.key) })

	words := (len(all) + 63) / 64
	s.occupied, s.fitting = make([]uint64, words), make([]uint64, words*s.servers.Kinds())
	s.tiedEnd = make([]int32, len(all))
	for rank, state := range slices.Backward(all) {
		s.ranks[state.index], s.tiedEnd[rank] = int32(rank), int32(rank+1)
		if rank+1 < len(all) && !state.key.Less(all[rank+1].key) {
			s.tiedEnd[rank] = s.tiedEnd[rank+1]
		}
		for kind := range s.servers.Kinds() {
			if share.Fits(s.servers.Size(int32(kind)), state.room) {
				s.fitting[kind*words+rank/64] |= 1 << (rank % 64)
			}
		}
	}
}

// room is the room of the state at an index in ranks.
func (s shape) room(index int64, units []int64) []int64 {
	room := make([]int64, len(units))
	for r, unit := range units {
		room[r] = (index-s.first)/s.strides[r]%(s.capacity[r]/unit+1)*unit + s.capacity[r]%unit
	}
	return room
}

func (s *states) RoomChanged(server int) {
	state := &s.each[server]
	shape := &s.shapes[state.shape]
	index := shape.first
	for r, free := range s.servers.Room(server) {
		if unit := s.units[r]; unit > 1 {
			free /= unit
		}
		index += free * shape.strides[r]
	}
	was, rank := uint(state.rank), uint(s.ranks[index])
	s.occupied[was/64] &^= s.members.Remove(int(was), server) << (was % 64)
	s.occupied[rank/64] |= 1 << (rank % 64)
	s.members.Add(int(rank), server)
	state.rank = uint16(rank)
}

func (s *states) Place(job sim.Job) int {
	fitting := s.fitting[int(job.Kind)*len(s.occupied):]
	server, end := sim.Lost, len(s.ranks)
	for w := 0; 64*w < end; w++ {
		for word := s.occupied[w] & fitting[w]; word != 0; word &= word - 1 {
			rank := 64*w + bits.TrailingZeros64(word)
			if rank >= end {
				break
			}
			// As unsigned, sim.Lost is above every server.
			server = int(min(uint(server), uint(s.members.First(rank))))
			if end = int(s.tiedEnd[rank]); end == rank+1 {
				return server
			}
		}
	}
	return server
}
