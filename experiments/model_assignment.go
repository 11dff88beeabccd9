package experiments

import (
	"context"
	"fmt"
	"slices"

	"github.com/losslab/losslab/analytic"
	"github.com/losslab/losslab/experiments/scenario"
	"github.com/losslab/losslab/results"
)

// assignment treats the load as a fluid, and places it for the greatest utility.
// No policy can do better, since no server's mean use exceeds its capacity.
var assignment = Model{Name: "assignment", Solve: func(ctx context.Context, p *Problem) (Solution, error) {
	if slices.ContainsFunc(p.Classes, func(c scenario.Class) bool { return c.Utility == nil || len(c.Latency) == 0 }) {
		return Solution{}, &Skip{}
	}
	if len(p.Resources) > 1 || anyActiveClass(p, func(c scenario.Class) bool { return c.Size[0] == 0 }) {
		return Solution{}, &Skip{Reason: "it needs one resource, of which every job takes some"}
	}
	utilities, err := fluidUtilities(ctx, p)
	if err != nil {
		return Solution{}, leftOut(p, err)
	}
	solution := Solution{Note: "it ignores chance, so its overall utility is an upper bound for any policy"}
	var sum, earned, rate float64
	for k, class := range p.Classes {
		solution.Values = append(solution.Values, Value{results.Utility, results.Class(class.Name), utilities[k]})
		sum, earned, rate = sum+utilities[k], earned+class.Arrivals.Rate*utilities[k], rate+class.Arrivals.Rate
	}
	if rate == 0 {
		return Solution{}, &Skip{}
	}
	solution.Values = append(solution.Values,
		Value{results.Utility, results.All, earned / rate},
		Value{results.UtilityPerServer, results.All, sum / float64(p.Servers())})
	return solution, nil
}}

// fluidUtilities returns each class's utility for each offered job.
func fluidUtilities(ctx context.Context, p *Problem) ([]float64, error) {
	active := activeClasses(p)
	const pairsPerState, stepsPerState = 10, 1000
	if pairs := len(active) * p.Servers(); pairs/pairsPerState > p.Analytic.MaxStates {
		return nil, fmt.Errorf("%w: its %d pairs of a class and a server count as %d states", analytic.ErrTooLarge, pairs, pairs/pairsPerState)
	}
	var capacities []float64
	for _, group := range p.Groups {
		capacities = append(capacities, slices.Repeat([]float64{usableCapacity(p, active, group)}, group.Count)...)
	}
	// The fluid is the resource in use, of which a job takes size × mean service time.
	demands, values := make([]float64, len(active)), make([][]float64, len(active))
	for i, k := range active {
		class := p.Classes[k]
		work := float64(class.Size[0]) * class.Service.Mean
		demands[i] = class.Arrivals.Rate * work
		for server, latency := range class.Latency {
			utility, err := analytic.Utility(*class.Utility).At(latency)
			if err != nil {
				return nil, err
			}
			if float64(class.Size[0]) > capacities[server] {
				utility = 0
			}
			values[i] = append(values[i], utility/work)
		}
	}
	flows, err := analytic.Assign(ctx, demands, capacities, values, stepsPerState*float64(p.Analytic.MaxStates))
	if err != nil {
		return nil, err
	}
	utilities := make([]float64, len(p.Classes))
	for i, k := range active {
		for server, amount := range flows[i] {
			utilities[k] += amount * values[i][server] / p.Classes[k].Arrivals.Rate
		}
	}
	return utilities, nil
}

// usableCapacity rounds a capacity down to a multiple of the sizes' common factor.
func usableCapacity(p *Problem, classes []int, group scenario.Group) float64 {
	unit := max(commonUnit(p, classes, 0), 1)
	return float64(group.Capacity[0] / unit * unit)
}
