package catalog

import (
	"github.com/losslab/losslab/experiments/scenario"
	"github.com/losslab/losslab/policies"
	"github.com/losslab/losslab/sim"
)

// utility is [policies.Utility], which has no settings.
type utility struct{}

func (utility) Name() string { return "utility" }

func (utility) Resolve(point *scenario.Scenario) error {
	for _, class := range point.Classes {
		if len(class.Latency) > 0 && class.Utility == nil {
			return &scenario.KeyError{
				Key:     "classes." + class.Name + ".latency",
				Problem: "the policy utility needs the class's utility too, as in utility: {best: 20, worst: 150}",
			}
		}
	}
	return nil
}

func (utility) Prepare(p *Problem) (func(*sim.Servers) sim.Policy, error) {
	return policies.Utility{Classes: reaches(p)}.New, nil
}
