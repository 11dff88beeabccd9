package catalog

import (
	"github.com/losslab/losslab/policies"
	"github.com/losslab/losslab/sim"
)

// bestFit is [policies.BestFit], which has no settings.
type bestFit struct{}

func (bestFit) Name() string { return "best-fit" }

func (bestFit) Prepare(*Problem) (func(*sim.Servers) sim.Policy, error) {
	return policies.BestFit, nil
}
