package policies

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/losslab/losslab/policies/internal/share"
	"github.com/losslab/losslab/sim"
)

// PowerOfD draws D different servers for each job and takes the least
// utilised, with ties broken at random. It loses the job if that server has no
// room. With several resources, utilisation is the highest share in use of any.
// A job costs time in proportion to D.
//
// With a [sim.Queue] the job waits for the server that it took, and the jobs that
// wait for a server count as in use. A server too small for the job is passed over.
//
// References:
//   - Mitzenmacher (2001), doi:10.1109/71.963420.
type PowerOfD struct {
	// D is at least 1. If there are fewer servers, all are drawn.
	D int
}

// New makes the policy for these servers.
func (p PowerOfD) New(servers *sim.Servers) sim.Policy {
	if p.D < 1 {
		return refuse(servers, fmt.Errorf("power-of-d: D is %d; it must be at least 1", p.D))
	}
	policy := &powerOfD{servers: servers, random: servers.Random(), d: min(p.D, servers.Len())}
	if policy.d > maxRedrawn || 2*policy.d > servers.Len() {
		for server := range int32(servers.Len()) {
			policy.deck = append(policy.deck, server)
		}
	}
	return policy
}

// Up to maxRedrawn servers are drawn by rejecting repeats, which takes time in the
// square of their number. More are dealt from a shuffled deck, which in a large
// fleet costs a cache miss for each.
const maxRedrawn = 8

type powerOfD struct {
	servers *sim.Servers
	random  *rand.Rand
	d       int
	deck    []int32 // nil, or all the servers in any order
	drawn   [maxRedrawn]int32
}

// Place gets its servers in random order, so keeping the first of equals breaks
// ties at random.
func (p *powerOfD) Place(job sim.Job) int {
	drawn := p.draw()
	best := int(drawn[0])
	least := p.utilization(best)
	for _, server := range drawn[1:] {
		if used := p.utilization(int(server)); used.Less(least) {
			best, least = int(server), used
		}
	}
	if !p.servers.Fits(job.Kind, best) {
		return sim.Lost
	}
	return best
}

func (p *powerOfD) Route(job sim.Job) (from, to int) {
	size, least := p.servers.Size(job.Kind), math.Inf(1)
	for _, drawn := range p.draw() {
		server := int(drawn)
		if load := p.load(server); load < least && share.Fits(size, p.servers.Capacity(server)) {
			from, to, least = server, server+1, load
		}
	}
	return from, to
}

// load is the utilisation that a server would have if its waiting jobs ran too.
func (p *powerOfD) load(server int) (highest float64) {
	room, backlog := p.servers.Room(server), p.servers.Backlog(server)
	for r, capacity := range p.servers.Capacity(server) {
		asked := float64(capacity - room[r])
		if backlog != nil {
			asked += backlog[r]
		}
		highest = max(highest, asked/float64(max(capacity, 1)))
	}
	return highest
}

func (p *powerOfD) draw() []int32 {
	if p.deck != nil {
		for i := range p.d {
			j := i + p.random.IntN(len(p.deck)-i)
			p.deck[i], p.deck[j] = p.deck[j], p.deck[i]
		}
		return p.deck[:p.d]
	}
	drawn := p.drawn[:0]
	for len(drawn) < p.d {
		if server := p.random.Int32N(int32(p.servers.Len())); !slices.Contains(drawn, server) {
			drawn = append(drawn, server)
		}
	}
	return drawn
}

func (p *powerOfD) utilization(server int) share.Share {
	return share.Utilization(p.servers.Capacity(server), p.servers.Room(server))
}

// The order of the deck does not change the odds of a draw, so there is nothing to save.

func (*powerOfD) Save(int)    {}
func (*powerOfD) Restore(int) {}
