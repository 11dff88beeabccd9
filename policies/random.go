package policies

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/losslab/losslab/internal/alias"
	"github.com/losslab/losslab/sim"
)

// Random draws one server for each job, and loses the job if that server has
// no room. With a [sim.Queue] the job waits for that server. A draw takes constant time.
//
// References:
//   - Khani and Khanmirza (2019), doi:10.7717/peerj-cs.211.
type Random struct {
	// Weights holds a weight for each server, in proportion to which it is
	// drawn. None is negative, and one is positive. If empty, all are equal.
	Weights []float64
}

// New makes the policy for these servers.
func (r Random) New(servers *sim.Servers) sim.Policy {
	if err := r.check(servers.Len()); err != nil {
		return refuse(servers, fmt.Errorf("random: %w", err))
	}
	policy := &random{servers: servers, random: servers.Random()}
	if len(r.Weights) > 0 {
		policy.weighted = alias.New(r.Weights)
	}
	return policy
}

func (r Random) check(servers int) error {
	switch {
	case len(r.Weights) == 0:
		return nil
	case len(r.Weights) != servers:
		return fmt.Errorf("%d weights for %d servers", len(r.Weights), servers)
	case !(slices.Min(r.Weights) >= 0) || math.IsInf(slices.Max(r.Weights), 1):
		return errors.New("a weight is negative or not finite")
	case slices.Max(r.Weights) == 0:
		return errors.New("every weight is 0")
	}
	return nil
}

type random struct {
	servers  *sim.Servers
	random   *rand.Rand
	weighted alias.Table // nil if all weights are equal
	// Servers are drawn a block at a time, so that the cache misses in a large
	// table overlap. drawn[:left] are still to be used.
	drawn [64]int32
	left  int
}

func (r *random) Place(job sim.Job) int {
	server := r.next()
	if !r.servers.Fits(job.Kind, server) {
		return sim.Lost
	}
	return server
}

func (r *random) Route(sim.Job) (from, to int) {
	server := r.next()
	return server, server + 1
}

func (r *random) next() int {
	if r.left == 0 {
		r.draw()
	}
	r.left--
	return int(r.drawn[r.left])
}

func (r *random) draw() {
	for i := range r.drawn {
		if r.weighted != nil {
			r.drawn[i] = r.weighted.Pick(r.random.Uint64())
		} else {
			r.drawn[i] = r.random.Int32N(int32(r.servers.Len()))
		}
	}
	r.left = len(r.drawn)
}

// The servers drawn ahead are part of the random stream, which is not rewound.

func (*random) Save(int)    {}
func (*random) Restore(int) {}
