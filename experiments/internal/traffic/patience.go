package traffic

import (
	"github.com/losslab/losslab/experiments/scenario"
	"github.com/losslab/losslab/sim"
)

// Patience returns what draws the patience of each class's jobs, or nil if none gives
// up. Each class has a stream of its own, so patience changes no arrival or service.
func Patience(classes []scenario.Class, streams sim.Streams) (draws []func() float64) {
	for c, class := range classes {
		if class.Patience == nil {
			continue
		}
		if draws == nil {
			draws = make([]func() float64, len(classes))
		}
		sample, drawn := Distribution(*class.Patience).Sampler(streams.Source("patience", c)), make([]float64, 1)
		draws[c] = func() float64 {
			sample(drawn)
			return drawn[0]
		}
	}
	return draws
}
