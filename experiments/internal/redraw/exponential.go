package redraw

import (
	"math"

	"github.com/losslab/losslab/sim"
	"github.com/losslab/losslab/workloads"
)

type exponential workloads.Exponential

func (exponential) span() (least, largest float64) { return 0, math.Inf(1) }

func (e exponential) survival(t float64) float64 { return math.Exp(-t / e.Average) }

func (exponential) beyond(whole *buffer, _ *sim.Stream) func(float64) float64 {
	return func(age float64) float64 { return age + whole.next() }
}
