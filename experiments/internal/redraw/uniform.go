package redraw

import (
	"github.com/losslab/losslab/sim"
	"github.com/losslab/losslab/workloads"
)

type uniform workloads.Uniform

// fixed is the law of a time that has one value.
func fixed(value float64) law { return uniform{Min: value, Max: value} }

func (u uniform) span() (least, largest float64) { return u.Min, u.Max }

func (u uniform) survival(t float64) float64 { return (u.Max - t) / (u.Max - u.Min) }

func (u uniform) beyond(_ *buffer, stream *sim.Stream) func(float64) float64 {
	fraction := fractions(stream)
	return func(age float64) float64 { return u.Max - (u.Max-age)*fraction.next() }
}
