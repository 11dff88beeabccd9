package catalog

import (
	"math"

	"github.com/losslab/losslab/policies"
	"github.com/losslab/losslab/sim"
)

// nearest is [policies.Nearest], which has no settings.
type nearest struct{}

func (nearest) Name() string { return "nearest" }

func (nearest) Prepare(p *Problem) (func(*sim.Servers) sim.Policy, error) {
	return policies.Nearest{Classes: reaches(p)}.New, nil
}

func reaches(p *Problem) []policies.Reach {
	all := make([]policies.Reach, len(p.Classes))
	for c, class := range p.Classes {
		all[c] = policies.Reach{Latency: class.Latency, Worst: math.Inf(1)}
		if class.Utility != nil {
			all[c].Best, all[c].Worst = class.Utility.Best, class.Utility.Worst
		}
	}
	return all
}
