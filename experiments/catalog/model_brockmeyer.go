package catalog

import (
	"context"
	"slices"

	"github.com/losslab/losslab/analytic"
	"github.com/losslab/losslab/results"
)

// brockmeyer is the closed form for a pair of servers with a fixed split. The
// Markov chain covers all that it does, so it never says why it is left out.
var brockmeyer = Model{Name: "brockmeyer", Solve: func(_ context.Context, p *Problem) (Solution, error) {
	policy, ok := p.Policy.(mutualOverflow)
	if !ok || policy.Split.Word == splitLeastLoaded || p.Servers() != 2 || !p.PerServer || !oneKindOfJob(p) {
		return Solution{}, &Skip{}
	}
	splits, err := fixedSplits(p, policy)
	if err != nil {
		return Solution{}, leftOut(p, err)
	}
	class := p.Classes[0]
	tree, split := classTree(p, class), splits[0][0]
	first := leadingSlots(tree.Groups, 1)
	slots := [2]int{first, leadingSlots(tree.Groups, 2) - first}
	joint, err := analytic.Brockmeyer(slots, [2]float64{tree.Load * split, tree.Load * (1 - split)})
	if err != nil {
		return Solution{}, &Skip{}
	}
	var busy, full [2]float64
	for i, row := range joint {
		for j, probability := range row {
			for server, jobs := range [2]int{i, j} {
				busy[server] += float64(jobs) * probability
				if jobs == slots[server] {
					full[server] += probability
				}
			}
		}
	}
	lost := joint[slots[0]][slots[1]]
	solution := Solution{
		Exact:    true,
		Blocking: classBlocking(p, func(int) float64 { return lost }),
		Values:   []Value{{results.Full, results.All, lost}},
	}
	server := 0
	for _, group := range p.Groups {
		for range group.Count {
			solution.Values = append(solution.Values,
				Value{results.Full, results.Server(server), full[server]},
				Value{results.Utilization, results.Server(server), busy[server] * jobShare(group, class.Size)})
			server++
		}
	}
	return solution, nil
}}

// oneKindOfJob reports whether all jobs are Poisson and exponential, with one
// size and one mean service time.
func oneKindOfJob(p *Problem) bool {
	for _, class := range p.Classes {
		if !slices.Equal(class.Size, p.Classes[0].Size) || class.Service.Mean != p.Classes[0].Service.Mean {
			return false
		}
	}
	return exponentialService(p) && !hasRenewals(p) && !hasFrames(p)
}
