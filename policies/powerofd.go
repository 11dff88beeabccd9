package policies

import (
	"fmt"
	"math/rand/v2"

	"github.com/losslab/losslab/policies/internal/share"
	"github.com/losslab/losslab/sim"
)

// PowerOfD draws D different servers for each job and takes the least
// utilised, with ties broken at random. It loses the job if that server has no
// room. With several resources, utilisation is the highest share in use of any.
// A job costs time in proportion to D.
type PowerOfD struct {
	// D is at least 1. If there are fewer servers, all are drawn.
	D int
}

// New makes the policy for these servers.
func (p PowerOfD) New(servers *sim.Servers) sim.Policy {
	if p.D < 1 {
		return refuse(servers, fmt.Errorf("power-of-d: D is %d; it must be at least 1", p.D))
	}
	if servers.Len() == 0 {
		return loseAll{}
	}
	deck := make([]int32, servers.Len())
	for server := range deck {
		deck[server] = int32(server)
	}
	return &powerOfD{servers: servers, random: servers.Random(), d: min(p.D, len(deck)), deck: deck}
}

type powerOfD struct {
	servers *sim.Servers
	random  *rand.Rand
	d       int
	deck    []int32 // the servers, in any order
}

// Place shuffles d servers to the top of the deck. Their order is random too,
// so keeping the first of equals breaks ties at random.
func (p *powerOfD) Place(job sim.Job) int {
	for i := range p.d {
		j := i + p.random.IntN(len(p.deck)-i)
		p.deck[i], p.deck[j] = p.deck[j], p.deck[i]
	}
	best := int(p.deck[0])
	least := p.utilization(best)
	for _, server := range p.deck[1:p.d] {
		if used := p.utilization(int(server)); used.Less(least) {
			best, least = int(server), used
		}
	}
	if !p.servers.Fits(job.Kind, best) {
		return sim.Lost
	}
	return best
}

func (p *powerOfD) utilization(server int) share.Share {
	return share.Utilization(p.servers.Capacity(server), p.servers.Room(server))
}
