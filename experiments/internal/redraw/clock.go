package redraw

import (
	"math"

	"github.com/losslab/losslab/sim"
)

// process draws the instants of one class. It keeps no state: all that matters of
// its past is a reading, which grows with time from 0, taken at its last instant.
type process interface {
	// after draws the reading at the next instant.
	after(last float64) float64
	// past does so given that the instant comes after the time now.
	past(last, now float64) float64
	// time is when a reading is reached.
	time(reading float64) float64
}

// clock strikes at the instants of a process.
type clock struct {
	process    process
	kind       int32
	last, next float64 // readings
	due        float64 // the time of next
}

func newClock(class int, p process) clock {
	c := clock{process: p, kind: int32(class)}
	c.set(p.after(0), 0)
	return c
}

// set sets the next instant. Rounding must not put it before now.
func (c *clock) set(reading, now float64) {
	c.next, c.due = reading, max(now, c.process.time(reading))
}

func (c *clock) strike() {
	c.last = c.next
	c.set(c.process.after(c.last), c.due)
}

// rewind goes back to the arrival of a job, when the clock had last struck at this
// reading. Before the first job, that is the zero job.
func (c *clock) rewind(last float64, job sim.Job) {
	c.last = last
	switch now := job.Arrival; {
	case c.kind < job.Kind: // At the same time, it would have come first.
		c.set(c.process.past(last, now), math.Nextafter(now, math.Inf(1)))
	case c.kind == job.Kind || now == 0: // The gap has only begun, and may be 0.
		c.set(c.process.after(last), now)
	default:
		c.set(c.process.past(last, now), now)
	}
}

// earliest returns the first of the clocks that are due soonest.
func earliest(clocks []clock) *clock {
	first := &clocks[0]
	for i := 1; i < len(clocks); i++ {
		if clocks[i].due < first.due {
			first = &clocks[i]
		}
	}
	return first
}
