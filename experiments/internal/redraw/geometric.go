package redraw

import (
	"math"

	"github.com/losslab/losslab/sim"
	"github.com/losslab/losslab/workloads"
)

type geometric workloads.Geometric

func newGeometric(g workloads.Geometric) law {
	if g.Average == 1 {
		return fixed(1)
	}
	return geometric(g)
}

func (geometric) span() (least, largest float64) { return 1, math.Inf(1) }

func (g geometric) survival(t float64) float64 {
	return math.Exp(math.Floor(t) * math.Log1p(-1/g.Average))
}

func (geometric) beyond(whole *buffer, _ *sim.Stream) func(float64) float64 {
	return func(age float64) float64 { return math.Floor(age) + whole.next() }
}
