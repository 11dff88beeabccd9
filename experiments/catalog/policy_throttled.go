package catalog

import (
	"github.com/losslab/losslab/policies"
	"github.com/losslab/losslab/sim"
)

// throttled is [policies.Throttled], which has no settings.
type throttled struct{}

func (throttled) Name() string { return "throttled" }

func (throttled) Prepare(*Problem) (func(*sim.Servers) sim.Policy, error) {
	return policies.Throttled, nil
}
