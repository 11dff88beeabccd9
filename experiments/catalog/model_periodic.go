package catalog

import (
	"context"
	"math"
	"slices"

	"github.com/losslab/losslab/analytic"
)

// periodic is the steady cycle under arrival frames, where the servers act as
// one. It holds for any policy that loses a job only when no server has room.
var periodic = Model{Name: "periodic", Solve: func(ctx context.Context, p *Problem) (Solution, error) {
	if !hasFrames(p) {
		return Solution{}, &Skip{}
	}
	if err := needsRoom(p); err != nil {
		return Solution{}, err
	}
	chain := analytic.Placement{Groups: analyticFleet(p), Classes: streams(p), Rule: analytic.FirstFitRule{}, MaxStates: p.Analytic.MaxStates}
	switch {
	case hasRenewals(p):
		return Solution{}, &Skip{Reason: "it needs Poisson arrivals"}
	case !exponentialService(p):
		return Solution{}, &Skip{Reason: "it needs exponential service times"}
	case p.Servers() > 1 && !poolSlots(p, &chain) && !poolPacked(p, &chain):
		return Solution{}, &Skip{Reason: "it needs one server, or the jobs that share a resource to have one size"}
	}
	solved, err := chain.Solve(ctx)
	if err != nil {
		return Solution{}, chainLeftOut(p, err)
	}
	solution := chainSolution(p, solved)
	if p.Servers() == 1 {
		solution.Values = append(solution.Values, serverValues(p, solved.Servers)...)
	}
	return solution, nil
}}

// poolSlots makes one server of them all, if each size has slots of its own.
// Each kind of slot becomes a resource.
func poolSlots(p *Problem, chain *analytic.Placement) bool {
	groups, ok := sizeGroups(p, fittingClasses(p))
	if !ok {
		return false
	}
	// The classes that fit nowhere need a last resource, of which there is none.
	capacity := make([]int64, len(groups)+1)
	for k := range chain.Classes {
		chain.Classes[k].Size = make([]int64, len(capacity))
		g := slices.IndexFunc(groups, func(group []int) bool { return slices.Contains(group, k) })
		if g < 0 {
			chain.Classes[k].Size[len(groups)] = 1
			continue
		}
		chain.Classes[k].Size[g] = 1
		capacity[g] = int64(leadingSlots(slotGroups(p, p.Classes[k].Size), p.Servers()))
	}
	chain.Groups = []analytic.Group{{Count: 1, Capacity: capacity}}
	return true
}

// poolPacked makes one server of them all, if they are packed by first fit
// decreasing and each size divides the next and the capacity: no room is then
// ever wasted.
func poolPacked(p *Problem, chain *analytic.Placement) bool {
	if _, packs := p.Policy.(ffd); !packs || len(p.Resources) > 1 || !likeServers(p) {
		return false
	}
	capacity, servers := p.Groups[0].Capacity[0], int64(p.Servers())
	if capacity >= math.MaxInt64/servers {
		return false
	}
	amounts := []int64{capacity}
	for _, k := range fittingClasses(p) {
		amounts = append(amounts, p.Classes[k].Size[0])
	}
	slices.Sort(amounts)
	for i, amount := range amounts[1:] {
		if amount%amounts[i] != 0 {
			return false
		}
	}
	for k, class := range p.Classes {
		if !fitsSomewhere(p, class) {
			chain.Classes[k].Size = []int64{math.MaxInt64}
		}
	}
	chain.Groups = []analytic.Group{{Count: 1, Capacity: []int64{capacity * servers}}}
	return true
}
