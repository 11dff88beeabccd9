package redraw

import (
	"gonum.org/v1/gonum/floats"

	"github.com/losslab/losslab/internal/alias"
	"github.com/losslab/losslab/sim"
	"github.com/losslab/losslab/workloads"
)

// poisson draws any number of Poisson classes as one process, and picks the class
// of each instant, so that the cost is the same however many there are.
type poisson struct {
	gaps    buffer
	classes alias.Table
	stream  *sim.Stream
}

// newPoisson takes the rate of each class, and returns nil if all are 0.
func newPoisson(rates []float64, stream *sim.Stream) *poisson {
	total := floats.Sum(rates)
	if total == 0 {
		return nil
	}
	return &poisson{buffer{sample: workloads.Exponential{Average: 1 / total}.Sampler(stream)}, alias.New(rates), stream}
}

func (p *poisson) pick() int32 { return p.classes.Pick(p.stream.Uint64()) }
