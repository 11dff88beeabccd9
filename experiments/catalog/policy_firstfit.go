package catalog

import (
	"github.com/losslab/losslab/policies"
	"github.com/losslab/losslab/sim"
)

// firstFit is [policies.FirstFit], which has no settings.
type firstFit struct{}

func (firstFit) Name() string { return "first-fit" }

func (firstFit) Prepare(*Problem) (func(*sim.Servers) sim.Policy, error) {
	return policies.FirstFit, nil
}
