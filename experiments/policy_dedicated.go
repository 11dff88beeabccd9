package experiments

import "github.com/losslab/losslab/experiments/scenario"

// dedicated holds the settings of [policies.Dedicated].
type dedicated struct {
	Servers scenario.ClassCounts `key:"servers" min:"0" doc:"The number of servers of each class. By default the fleet is divided for the most revenue, or without revenues for the fewest losses."`
}

func (dedicated) Name() string { return "dedicated" }
