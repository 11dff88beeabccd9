package redraw

import (
	"github.com/losslab/losslab/sim"
	"github.com/losslab/losslab/workloads"
)

// renewal is the process of independent gaps. Its reading is the time.
type renewal struct {
	gaps  *Times
	scale float64 // from a draw to a gap
}

func newRenewal(r workloads.Renewal, stream *sim.Stream) *renewal {
	return &renewal{NewTimes(r.Gaps, stream), 1 / r.Gaps.Mean() / r.Rate}
}

func (r *renewal) after(last float64) float64 { return last + r.scale*r.gaps.Draw() }

func (r *renewal) past(last, now float64) float64 {
	return last + r.scale*r.gaps.Beyond((now-last)/r.scale)
}

func (*renewal) time(reading float64) float64 { return reading }
