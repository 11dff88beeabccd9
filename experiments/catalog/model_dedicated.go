package catalog

import (
	"context"
	"fmt"
	"slices"

	"github.com/losslab/losslab/analytic"
	"github.com/losslab/losslab/experiments/scenario"
)

var dedicatedErlang = lossModel{name: "erlang-b", exact: true, allClasses: true, solve: func(_ context.Context, s *lossSystem) (analytic.Outcome, error) {
	counts, err := dedicatedCounts(s.Problem)
	if err != nil {
		return analytic.Outcome{}, err
	}
	return s.traffic.Dedicated(s.fleet, counts, s.PerServer)
}}

// dedicatedCounts returns the servers of each class. If the policy does not give
// them, they are the division of the fleet with the most revenue less the cost of
// losses, or where those are all 0 with the fewest losses. That division takes
// the arrivals to be Poisson at their mean rates.
func dedicatedCounts(p *Problem) ([]int, error) {
	if policy, _ := p.Policy.(dedicated); len(policy.Servers) > 0 {
		return policy.byClass(p.Classes)
	}
	s, err := newLossSystem(p, true)
	if err != nil {
		return nil, err
	}
	rates, stakes := make([]float64, len(p.Classes)), make([]float64, len(p.Classes))
	for k, class := range p.Classes {
		rates[k] = class.Arrivals.Rate
		stakes[k] = rates[k] * max(class.Revenue+p.Costs.Loss, 0)
	}
	if slices.Max(stakes) == 0 {
		stakes = rates
	}
	counts, err := s.traffic.BestDivision(context.Background(), s.fleet, stakes)
	if err != nil {
		return nil, &scenario.KeyError{Key: "policy.servers", Problem: fmt.Sprintf("give the servers of each class, since the best division cannot be found: %v", leftOut(p, err))}
	}
	return counts, nil
}
