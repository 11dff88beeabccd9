package catalog

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/losslab/losslab/analytic"
	"github.com/losslab/losslab/experiments/scenario"
)

var randomRouting = lossModel{name: "random-routing", exact: true, solve: func(ctx context.Context, s *lossSystem) (analytic.Outcome, error) {
	fleet, weights, err := routedGroups(ctx, s.Problem)
	if err != nil {
		return analytic.Outcome{}, err
	}
	return s.traffic.RandomRouting(ctx, fleet, weights)
}}

// routingWeights returns each server's weight under the random policy.
func routingWeights(p *Problem) ([]float64, error) {
	fleet, weights, err := routedGroups(context.Background(), p)
	if err != nil {
		return nil, err
	}
	each := make([]float64, 0, p.Servers())
	for g, group := range fleet {
		each = append(each, slices.Repeat(weights[g:g+1], group.Count)...)
	}
	return each, nil
}

// routedGroups cuts the groups wherever the weight changes, and returns the
// weight of a server in each piece. A policy other than random draws evenly.
func routedGroups(ctx context.Context, p *Problem) (fleet []analytic.Group, weights []float64, err error) {
	policy, _ := p.Policy.(random)
	active := p.Servers()
	if policy.MaxBlocking != nil {
		if active, err = fewestActive(ctx, p, *policy.MaxBlocking); err != nil {
			return nil, nil, err
		}
	}
	// run returns a server's weight, and the end of those from it on that share it.
	run := func(server, end int) (float64, int) {
		switch {
		case server >= active:
			return 0, end
		case len(policy.Weights) == 0:
			return 1, min(end, active)
		}
		next := server + 1
		for next < end && policy.Weights[next] == policy.Weights[server] {
			next++
		}
		return policy.Weights[server], next
	}
	server := 0
	for _, group := range analyticFleet(p) {
		for end := server + group.Count; server < end; {
			weight, next := run(server, end)
			group.Count, server = next-server, next
			fleet, weights = append(fleet, group), append(weights, weight)
		}
	}
	return fleet, weights, nil
}

// fewestActive returns the number of servers that meet a blocking target, for
// Poisson arrivals at the classes' mean rates.
func fewestActive(ctx context.Context, p *Problem, target float64) (int, error) {
	problem := func(format string, args ...any) error {
		return &scenario.KeyError{Key: "policy.max_blocking", Problem: fmt.Sprintf(format, args...)}
	}
	for _, class := range p.Classes {
		if class.Arrivals.Rate > 0 && !fitsSomewhere(p, class) {
			return 0, problem("the target cannot be met: class %q is too big for every server", class.Name)
		}
	}
	s, err := newLossSystem(p, false)
	if err != nil {
		return 0, err
	}
	active, err := s.traffic.FewestActive(ctx, s.fleet, target)
	switch {
	case err == nil || ctx.Err() != nil:
		return active, err
	case errors.Is(err, analytic.ErrInfeasible):
		return 0, problem("%v; add servers, or allow more than %g", err, target)
	}
	return 0, problem("%v", leftOut(p, err))
}
