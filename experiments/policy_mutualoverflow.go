package experiments

import "github.com/losslab/losslab/experiments/scenario"

// The words that [mutualOverflow.Split] may hold.
const (
	splitLeastLoaded = "least-loaded"
	splitFixedPoint  = "fixed-point"
)

// mutualOverflow holds the settings of [policies.MutualOverflow].
type mutualOverflow struct {
	Split scenario.WordOrNumber `key:"split" enum:"least-loaded,fixed-point" min:"0" max:"1" doc:"Which half a job tries first: the less utilised, one drawn with the probability that the fixed-point model gives, or the left with this probability."`
}

func (mutualOverflow) Name() string { return "mutual-overflow" }
