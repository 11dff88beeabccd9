package packing

import "github.com/losslab/losslab/sim"

// maxTable is the most pairs of size and server that get a table, of 128 MiB.
// Only the pages in use take memory. Past it a map holds the pairs in use.
const maxTable = 1 << 25

// Roster knows which jobs of each size are on each server, and moves them. The
// jobs of one size on one server form a doubly linked list.
type Roster struct {
	servers *sim.Servers
	sizes   int
	links   []link
	// The first job of each list, at server*sizes + size, is in one of these.
	table  []member
	sparse map[int]member
}

// member is a job's ID plus one. Member 0 ends a list, and its link is scratch.
type member int32

type link struct{ previous, next member }

// NewRoster returns an empty roster.
func NewRoster(servers *sim.Servers, sizes *Sizes) *Roster {
	r := &Roster{servers: servers, sizes: int(sizes.Zero()), links: make([]link, 1)}
	if pairs := r.sizes * servers.Len(); pairs <= maxTable {
		r.table = make([]member, pairs)
	} else {
		r.sparse = make(map[int]member)
	}
	return r
}

func (r *Roster) list(size Size, server int) int { return server*r.sizes + int(size) }

func (r *Roster) first(list int) member {
	if r.table != nil {
		return r.table[list]
	}
	return r.sparse[list]
}

func (r *Roster) setFirst(list int, m member) {
	switch {
	case r.table != nil:
		r.table[list] = m
	case m != 0:
		r.sparse[list] = m
	default:
		delete(r.sparse, list)
	}
}

// Add notes that a job has started.
func (r *Roster) Add(id sim.JobID, size Size, server int) {
	m, list := member(id+1), r.list(size, server)
	for int(m) >= len(r.links) {
		r.links = append(r.links, link{})
	}
	next := r.first(list)
	r.links[m], r.links[next].previous = link{next: next}, m
	r.setFirst(list, m)
}

// Remove notes that a job has left.
func (r *Roster) Remove(id sim.JobID, size Size, server int) {
	l := r.links[id+1]
	r.links[l.previous].next, r.links[l.next].previous = l.next, l.previous
	if l.previous == 0 {
		r.setFirst(r.list(size, server), l.next)
	}
}

// move moves n jobs of a size, at least one, from one server to another.
func (r *Roster) move(size Size, from, to, n int) {
	source, target := r.list(size, from), r.list(size, to)
	first := r.first(source)
	last, rest := first, first
	for range n {
		r.servers.Move(sim.JobID(rest-1), to)
		last, rest = rest, r.links[rest].next
	}
	r.links[rest].previous = 0
	r.setFirst(source, rest)
	next := r.first(target)
	r.links[last].next, r.links[next].previous = next, last
	r.setFirst(target, first)
}
