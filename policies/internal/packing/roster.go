package packing

import "github.com/losslab/losslab/sim"

// A roster has a table of all pairs of size and server if a server's row fills no
// more than a cache line, or if the whole stays in the cache.
const (
	maxTableSizes = 16
	maxTablePairs = 1 << 18
)

// Roster knows which jobs of each size are on each server, and moves them. The
// jobs of one size on one server form a doubly linked list.
type Roster struct {
	servers *sim.Servers
	sizes   int
	links   []link
	// The first job of each list is in one of these.
	table  []member // server*sizes + size
	sparse [][]head // of each server
	saved  savedRoster
}

// head is the start of a server's list for one size. That of an empty list may
// be given to another size.
type head struct {
	size  Size
	first member
}

// member is a job's ID plus one. Member 0 ends a list, and its link is scratch.
type member int32

type link struct{ previous, next member }

// NewRoster returns an empty roster.
func NewRoster(servers *sim.Servers, sizes *Sizes) *Roster {
	r := &Roster{servers: servers, sizes: int(sizes.Zero()), links: make([]link, 1)}
	if pairs := r.sizes * servers.Len(); r.sizes <= maxTableSizes || pairs <= maxTablePairs {
		r.table = make([]member, pairs)
	} else {
		r.sparse = make([][]head, servers.Len())
	}
	return r
}

// first returns where the first job of a list is kept. That holds until the next
// call for the same server.
func (r *Roster) first(size Size, server int) *member {
	if r.sparse == nil {
		return &r.table[server*r.sizes+int(size)]
	}
	return r.search(size, server)
}

func (r *Roster) search(size Size, server int) *member {
	heads := r.sparse[server]
	spare := len(heads)
	for i, h := range heads {
		if h.size == size {
			return &heads[i].first
		}
		if h.first == 0 {
			spare = i
		}
	}
	if spare == len(heads) {
		heads = append(heads, head{})
		r.sparse[server] = heads
	}
	heads[spare].size = size
	return &heads[spare].first
}

// Add notes that a job has started.
func (r *Roster) Add(id sim.JobID, size Size, server int) {
	m, first := member(id+1), r.first(size, server)
	for int(m) >= len(r.links) {
		r.links = append(r.links, link{})
	}
	r.links[m], r.links[*first].previous = link{next: *first}, m
	*first = m
}

// Remove notes that a job has left.
func (r *Roster) Remove(id sim.JobID, size Size, server int) {
	l := r.links[id+1]
	r.links[l.previous].next, r.links[l.next].previous = l.next, l.previous
	if l.previous == 0 {
		*r.first(size, server) = l.next
	}
}

// move moves n jobs of a size, at least one, from one server to another.
func (r *Roster) move(size Size, from, to, n int) {
	source, target := r.first(size, from), r.first(size, to)
	first := *source
	last, rest := first, first
	for range n {
		r.servers.Move(sim.JobID(rest-1), to)
		last, rest = rest, r.links[rest].next
	}
	r.links[rest].previous = 0
	*source = rest
	r.links[last].next, r.links[*target].previous = *target, last
	*target = first
}
