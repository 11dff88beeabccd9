// Package redraw draws the future of a workload anew, given its past. When a run
// is split, that gives each copy a future of its own, with the right law.
//
// It knows the distributions and arrival processes of package workloads, and
// panics on any other.
package redraw

import (
	"github.com/losslab/losslab/sim"
	"github.com/losslab/losslab/workloads"
)

// Times draws from one distribution.
type Times struct {
	draws          buffer
	beyond         func(age float64) float64
	least, largest float64
	memoryless     bool
}

// NewTimes returns the times of a distribution, drawn from the stream.
func NewTimes(d workloads.Distribution, stream *sim.Stream) *Times {
	t, l := &Times{draws: buffer{sample: d.Sampler(stream)}}, lawOf(d)
	t.beyond = l.beyond(&t.draws, stream)
	t.least, t.largest = l.span()
	_, t.memoryless = l.(exponential)
	return t
}

// Draw returns a time from the distribution's own sampler.
func (t *Times) Draw() float64 { return t.draws.next() }

// Beyond returns a whole time S, given that S > age. An age below 0 says nothing,
// so S may then be 0. Where rounding has put age at or past the largest possible
// time, S is age.
func (t *Times) Beyond(age float64) float64 {
	switch {
	case age < t.least:
		return t.draws.next()
	case age >= t.largest:
		return age
	case t.memoryless:
		return age + t.draws.next()
	}
	return max(age, t.beyond(age))
}

// Ends draws the ends of times that began at starts and last past now. It sets
// ends[i] to max(now, starts[i] + Beyond(now - starts[i])). No start is after now.
// A job that has just started, and may yet prove to take no time, needs [Times.Draw].
func (t *Times) Ends(now float64, starts, ends []float64) {
	ends = ends[:len(starts)]
	if t.memoryless {
		t.draws.sample(ends)
		for i := range ends {
			ends[i] += now
		}
		return
	}
	for i, start := range starts {
		ends[i] = max(now, start+t.Beyond(now-start))
	}
}

// Fixed reports whether there is only one value, so that nothing is left to redraw.
func (t *Times) Fixed() bool { return t.least == t.largest }
