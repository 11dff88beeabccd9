package catalog

import (
	"context"
	"slices"

	"github.com/losslab/losslab/analytic"
	"github.com/losslab/losslab/results"
)

// overflowFixedPoint solves one tree for each size of job.
var overflowFixedPoint = Model{Name: "overflow-fixed-point", Solve: func(ctx context.Context, p *Problem) (Solution, error) {
	policy, ok := p.Policy.(mutualOverflow)
	if !ok || p.Servers() == 1 || hasFrames(p) || needsRoom(p) != nil {
		return Solution{}, &Skip{}
	}
	groups, ok := sizeGroups(p, fittingClasses(p))
	if !ok {
		return Solution{}, &Skip{Reason: "it needs the jobs that share a resource to have one size"}
	}
	blocking := make([]float64, len(p.Classes))
	servers := newOverflowServers(p)
	for _, group := range groups {
		tree := classTree(p, p.Classes[group[0]])
		tree.Adaptive, tree.Split = policy.Split.Word != "", policy.Split.Number
		lost, err := tree.Blocking()
		if err == nil && p.PerServer {
			err = servers.add(ctx, tree, group)
		}
		if err != nil {
			return Solution{}, leftOut(p, err)
		}
		for _, k := range group {
			blocking[k] = lost
		}
	}
	return Solution{
		Blocking: classBlocking(p, func(k int) float64 { return blocking[k] }),
		Values:   servers.values(),
	}, nil
}}

// overflowServers adds up, server by server, trees that do not affect each other.
type overflowServers struct {
	*Problem
	// first is the rate of the jobs that are sent to a server first, of rate in all.
	full, utilization, first []float64
	rate                     float64
}

func newOverflowServers(p *Problem) *overflowServers {
	n := 0
	if p.PerServer {
		n = p.Servers()
	}
	return &overflowServers{Problem: p, full: slices.Repeat([]float64{1}, n), utilization: make([]float64, n), first: make([]float64, n)}
}

// add solves the tree of some classes of one size.
func (s *overflowServers) add(ctx context.Context, tree analytic.OverflowTree, classes []int) error {
	solved, err := tree.Solve(ctx)
	if err != nil {
		return err
	}
	rate := 0.0
	for _, k := range classes {
		rate += s.Classes[k].Arrivals.Rate
	}
	s.rate += rate
	i := 0
	for _, group := range s.Groups {
		share := jobShare(group, s.Classes[classes[0]].Size)
		for range group.Count {
			server := solved.Servers[i]
			s.full[i] *= server.Full
			s.utilization[i] += server.Busy * share
			s.first[i] += server.First * rate
			i++
		}
	}
	return nil
}

func (s *overflowServers) values() []Value {
	var values []Value
	for i, full := range s.full {
		scope := results.Server(i)
		values = append(values, Value{results.Full, scope, full}, Value{results.Utilization, scope, s.utilization[i]})
		if s.rate > 0 {
			values = append(values, Value{results.Split, scope, s.first[i] / s.rate})
		}
	}
	return values
}
