package catalog

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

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
	sites := sitesOf(p, active)
	// Most sites fill, and each that does takes a search over them all.
	const stepsPerState = 100
	if states := len(sites) * max(len(sites), len(active)) / stepsPerState; states > p.Analytic.MaxStates {
		return nil, fmt.Errorf("%w: its %d sets of like servers count as %d states", analytic.ErrTooLarge, len(sites), states)
	}
	capacities := make([]float64, len(sites))
	for s, site := range sites {
		capacities[s] = float64(site.count) * float64(site.capacity)
	}
	// The fluid is the resource in use, of which a job takes size × mean service time.
	demands, values := make([]float64, len(active)), make([][]float64, len(active))
	for i, k := range active {
		class := p.Classes[k]
		work := float64(class.Size[0]) * class.Service.Mean
		demands[i] = class.Arrivals.Rate * work
		for _, site := range sites {
			utility, err := analytic.Utility(*class.Utility).At(class.Latency[site.first])
			if err != nil {
				return nil, err
			}
			if class.Size[0] > site.capacity {
				utility = 0
			}
			values[i] = append(values[i], utility/work)
		}
	}
	flows, err := analytic.Assign(ctx, demands, capacities, values, 4*stepsPerState*float64(p.Analytic.MaxStates))
	if err != nil {
		return nil, err
	}
	utilities := make([]float64, len(p.Classes))
	for i, k := range active {
		utilities[k] = floats.Dot(flows[i], values[i]) / p.Classes[k].Arrivals.Rate
	}
	return utilities, nil
}

// site is some neighbouring servers that are alike to every class.
type site struct {
	first, count int
	// capacity is one server's, rounded down to a multiple of the sizes' common factor.
	capacity int64
}

func sitesOf(p *Problem, classes []int) []site {
	var sites []site
	server, unit := 0, max(commonUnit(p, classes, 0), 1)
	differs := func(k int) bool { return p.Classes[k].Latency[server] != p.Classes[k].Latency[server-1] }
	for _, group := range p.Groups {
		for i := range group.Count {
			if i == 0 || slices.ContainsFunc(classes, differs) {
				sites = append(sites, site{first: server, capacity: group.Capacity[0] / unit * unit})
			}
			sites[len(sites)-1].count++
			server++
		}
	}
	return sites
}
