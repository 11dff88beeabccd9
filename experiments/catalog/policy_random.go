package catalog

import (
	"fmt"
	"slices"

	"github.com/losslab/losslab/experiments/scenario"
	"github.com/losslab/losslab/policies"
	"github.com/losslab/losslab/sim"
)

// random holds the settings of [policies.Random].
type random struct {
	// Weights is empty, or has one entry for each server once it is resolved.
	Weights     []float64 `key:"weights" unit:"share" excludes:"max_blocking" min:"0" doc:"One weight for each server, or for each group's servers. A server is drawn in proportion to its weight. By default all are equal."`
	MaxBlocking *float64  `key:"max_blocking" unit:"share" excludes:"weights" above:"0" max:"1" doc:"Spread the jobs evenly over the fewest servers that lose no more than this share."`
}

func (random) Name() string { return "random" }

// Draws tells splitting that one full server is enough to lose a job.
func (s random) Draws() (servers int, weights []float64) { return 1, s.Weights }

func (s random) Resolve(point *scenario.Scenario) error {
	refuse := func(problem string) error { return &scenario.KeyError{Key: "policy.weights", Problem: problem} }
	switch {
	case s.MaxBlocking != nil && point.Queue != nil:
		return &scenario.KeyError{Key: "policy.max_blocking", Problem: "it plans for jobs that are lost, not for a queue; give weights, or remove one of the two keys"}
	case s.Weights == nil:
		return nil
	case len(s.Weights) != point.Servers() && len(s.Weights) != len(point.Groups):
		return refuse(fmt.Sprintf("has %d entries; give one for each server (%d) or one for each group (%d)",
			len(s.Weights), point.Servers(), len(point.Groups)))
	}
	if len(s.Weights) != point.Servers() {
		weights := make([]float64, 0, point.Servers())
		for g, group := range point.Groups {
			weights = append(weights, slices.Repeat(s.Weights[g:g+1], group.Count)...)
		}
		s.Weights = weights
		point.Policy = s
	}
	if len(s.Weights) > 0 && slices.Max(s.Weights) == 0 {
		return refuse("every server has the weight 0; at least one must be more")
	}
	return nil
}

func (s random) Prepare(p *Problem) (func(*sim.Servers) sim.Policy, error) {
	if s.MaxBlocking == nil {
		return policies.Random{Weights: s.Weights}.New, nil
	}
	weights, err := routingWeights(p)
	if err != nil {
		return nil, err
	}
	return policies.Random{Weights: weights}.New, nil
}

func (s random) PlansByClass() bool { return s.MaxBlocking != nil }
