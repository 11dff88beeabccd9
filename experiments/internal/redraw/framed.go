package redraw

import (
	"math"
	"sort"

	"github.com/losslab/losslab/sim"
	"github.com/losslab/losslab/workloads"
)

// framed is the Poisson process whose rate changes by frames. Its reading is the
// number of instants expected since time 0, and in that measure its rate is 1.
type framed struct {
	frames    []busyFrame
	period    float64
	perPeriod float64 // expected instants
	gaps      *buffer
}

// busyFrame is a frame with arrivals. Its fields count from the start of a period.
type busyFrame struct {
	rate, start   float64
	before, after float64 // expected instants
}

func busyFrames(f workloads.Framed) (frames []busyFrame, period float64) {
	expected := 0.0
	for _, frame := range f.Frames {
		if more := frame.Rate * frame.Length; more > 0 {
			frames = append(frames, busyFrame{frame.Rate, period, expected, expected + more})
			expected += more
		}
		period += frame.Length
	}
	return frames, period
}

func newFramed(f workloads.Framed, stream *sim.Stream) *framed {
	frames, period := busyFrames(f)
	return &framed{frames, period, frames[len(frames)-1].after, exponentials(stream)}
}

func (f *framed) after(last float64) float64 { return last + f.gaps.next() }

func (f *framed) past(last, now float64) float64 { return f.after(max(last, f.reading(now))) }

func (f *framed) time(reading float64) float64 {
	periods := math.Floor(reading / f.perPeriod)
	rest := min(max(reading-periods*f.perPeriod, 0), f.perPeriod)
	frame := &f.frames[sort.Search(len(f.frames)-1, func(i int) bool { return rest < f.frames[i].after })]
	return periods*f.period + (frame.start + (rest-frame.before)/frame.rate)
}

func (f *framed) reading(time float64) float64 {
	periods := math.Floor(time / f.period)
	rest := time - periods*f.period
	frame := &f.frames[sort.Search(len(f.frames)-1, func(i int) bool { return rest < f.frames[i+1].start })]
	return periods*f.perPeriod + min(frame.before+max(rest-frame.start, 0)*frame.rate, frame.after)
}
