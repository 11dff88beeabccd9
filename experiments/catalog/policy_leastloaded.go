package catalog

import (
	"github.com/losslab/losslab/policies"
	"github.com/losslab/losslab/sim"
)

// leastLoaded is [policies.LeastLoaded], which has no settings.
type leastLoaded struct{}

func (leastLoaded) Name() string { return "least-loaded" }

func (leastLoaded) Prepare(*Problem) (func(*sim.Servers) sim.Policy, error) {
	return policies.LeastLoaded, nil
}
