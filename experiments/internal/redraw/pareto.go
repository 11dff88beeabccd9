package redraw

import (
	"math"

	"github.com/losslab/losslab/sim"
	"github.com/losslab/losslab/workloads"
)

type pareto struct{ least, shape float64 }

func newPareto(p workloads.Pareto) law {
	return pareto{p.Average * ((p.Shape - 1) / p.Shape), p.Shape}
}

func (p pareto) span() (least, largest float64) { return p.least, math.Inf(1) }

func (p pareto) survival(t float64) float64 { return math.Pow(p.least/t, p.shape) }

// Past any age, the time is Pareto again, with that age as its least value.
func (p pareto) beyond(whole *buffer, _ *sim.Stream) func(float64) float64 {
	return func(age float64) float64 { return age * (whole.next() / p.least) }
}
