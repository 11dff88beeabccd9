package experiments

import (
	"context"
	"math"

	"github.com/losslab/losslab/analytic"
)

// hayward allows for the peakedness that was measured in a trace. For jobs of
// one size it is [analytic.Hayward] itself.
//
// With several sizes, it pools the servers and counts a resource in trunks of
// the size that gives Poisson demand its mean and variance. A job that is n such
// trunks large is then admitted as n jobs of one trunk would be, each on its own.
// With several resources, each class loses what its worst one makes it lose.
var hayward = Model{Name: "hayward", Solve: func(_ context.Context, p *Problem) (Solution, error) {
	if _, fullAccess := policyModel(p, erlangB.name); !fullAccess {
		return Solution{}, &Skip{Reason: "it needs a policy that loses a job only when no server has room"}
	}
	blocking := make([]float64, len(p.Classes))
	for k, class := range p.Classes {
		if !fitsSomewhere(p, class) {
			blocking[k] = 1
		}
	}
	active := activeClasses(p)
	for r, demand := range p.replay.demand() {
		capacity, mean, variance := pooledResource(p, active, r)
		if mean == 0 {
			continue
		}
		const leastPeakedness = 1e-6 // demand that never moves has none
		trunk := variance / mean
		lost, err := analytic.Hayward(capacity/trunk, mean/trunk, max(demand.Peakedness, leastPeakedness))
		if err != nil {
			return Solution{}, leftOut(p, err)
		}
		for _, k := range active {
			if trunks := float64(p.Classes[k].Size[r]) / trunk; trunks > 0 {
				blocking[k] = max(blocking[k], -math.Expm1(trunks*math.Log1p(-lost)))
			}
		}
	}
	return Solution{Blocking: blocking}, nil
}}

// pooledResource returns how much of a resource the classes can use, and the
// mean and variance of their demand if their arrivals were Poisson.
func pooledResource(p *Problem, classes []int, r int) (capacity, mean, variance float64) {
	var step int64
	for _, k := range classes {
		size := p.Classes[k].Size[r]
		mean += offeredLoad(p.Classes[k]) * float64(size)
		variance += offeredLoad(p.Classes[k]) * float64(size) * float64(size)
		for size != 0 {
			step, size = size, step%size
		}
	}
	for _, group := range p.Groups {
		capacity += float64(group.Count) * float64(group.Capacity[r]-group.Capacity[r]%max(step, 1))
	}
	return capacity, mean, variance
}
