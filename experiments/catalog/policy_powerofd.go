package catalog

import (
	"github.com/losslab/losslab/policies"
	"github.com/losslab/losslab/sim"
)

// powerOfD holds the settings of [policies.PowerOfD].
type powerOfD struct {
	D int `key:"d" min:"1" doc:"The number of different servers drawn for each job."`
}

func (powerOfD) Name() string { return "power-of-d" }

// Draws tells splitting how many full servers it takes to lose a job.
func (s powerOfD) Draws() (servers int, weights []float64) { return s.D, nil }

func (s powerOfD) Prepare(*Problem) (func(*sim.Servers) sim.Policy, error) {
	return policies.PowerOfD{D: s.D}.New, nil
}
