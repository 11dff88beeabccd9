package policies_test

import (
	"cmp"
	"math/big"
	"slices"
	"testing"

	"github.com/losslab/losslab/sim"
)

// shadow follows a policy that repacks, by the plainest method: it sorts all
// the jobs, and places each by a scan.
type shadow struct {
	t *testing.T
	// choose is the rule for one job, given what has been placed so far.
	choose func(s *sim.Servers, on placement, kind int32) int
	on     placement
	// rank orders the kinds, and is equal for those of one size.
	rank         []int
	moves, stuck int64
}

// placement holds the kinds of the jobs on each server.
type placement [][]int32

func (p placement) room(s *sim.Servers, server, resource int) int64 {
	room := s.Capacity(server)[resource]
	for _, kind := range p[server] {
		room -= s.Size(kind)[resource]
	}
	return room
}

func (p placement) fits(s *sim.Servers, kind int32, server int) bool {
	for r, need := range s.Size(kind) {
		if need > p.room(s, server, r) {
			return false
		}
	}
	return true
}

// follow returns the policy, and readies the shadow when it is made.
func (h *shadow) follow(policy maker) maker {
	return func(s *sim.Servers) sim.Policy {
		h.on, h.rank = make(placement, s.Len()), make([]int, s.Kinds())
		highest, sums := make([]*big.Rat, s.Kinds()), make([]*big.Rat, s.Kinds())
		var sizes []int32 // the first kind of each
		for kind := range int32(s.Kinds()) {
			highest[kind], sums[kind] = new(big.Rat), new(big.Rat)
			for r, need := range s.Size(kind) {
				share := big.NewRat(need, largest(s, r))
				if sums[kind].Add(sums[kind], share); share.Cmp(highest[kind]) > 0 {
					highest[kind] = share
				}
			}
			sizes = append(sizes, kind)
		}
		slices.SortStableFunc(sizes, func(a, b int32) int { return cmp.Or(highest[b].Cmp(highest[a]), sums[b].Cmp(sums[a])) })
		for kind := range h.rank {
			h.rank[kind] = slices.IndexFunc(sizes, func(k int32) bool { return slices.Equal(s.Size(k), s.Size(int32(kind))) })
		}
		return policy(s)
	}
}

// repack places the jobs again, with any new ones, unless one finds no room.
func (h *shadow) repack(s *sim.Servers, arriving ...int32) bool {
	jobs := append(slices.Concat(h.on...), arriving...)
	slices.SortFunc(jobs, func(a, b int32) int { return h.rank[a] - h.rank[b] })
	next := make(placement, s.Len())
	for _, kind := range jobs {
		server := h.choose(s, next, kind)
		if server == sim.Lost {
			return false
		}
		next[server] = append(next[server], kind)
	}
	h.moves += int64(len(jobs) - len(arriving))
	for server, kinds := range next {
		for _, kind := range kinds {
			if h.remove(kind, server) {
				h.moves--
			}
		}
	}
	h.on = next
	return true
}

// remove takes a job of the kind's size off a server, if it has one.
func (h *shadow) remove(kind int32, server int) bool {
	i := slices.IndexFunc(h.on[server], func(k int32) bool { return h.rank[k] == h.rank[kind] })
	if i >= 0 {
		h.on[server] = slices.Delete(h.on[server], i, i+1)
	}
	return i >= 0
}

// check compares the shadow with the real servers.
func (h *shadow) check(s *sim.Servers) {
	for server, kinds := range h.on {
		for r, room := range s.Room(server) {
			if want := h.on.room(s, server, r); room != want || s.Jobs(server) != len(kinds) {
				h.t.Fatalf("at time %g server %d has %d jobs and room %d, want %d and %d",
					s.Now(), server, s.Jobs(server), room, len(kinds), want)
			}
		}
	}
}

func (h *shadow) checkMoves(tally sim.Tally) {
	if tally.Migrations != h.moves {
		h.t.Errorf("%d migrations, but the fewest are %d", tally.Migrations, h.moves)
	}
}
