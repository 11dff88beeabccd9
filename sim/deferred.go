package sim

import (
	"fmt"
	"math"
)

// deferred holds the departures of a [Path] that are not in its calendar yet. As a rule
// only a few of the restored jobs leave before the next [Path.Restore], and to pick those
// out costs far less than to put all in order. BenchmarkRetrial, of the policies, measures it.
type deferred struct {
	// ends is indexed by JobID. It has +Inf for an ID that is unused or in the calendar.
	ends []float64
	// The calendar has every departure up to the horizon. The next horizon will be so
	// many mean gaps between arrivals ahead. Both decide speed, never order.
	horizon, gapsAhead float64
	elapsed            float64 // the sum of the gaps so far
}

// reset empties the calendar, and defers all the jobs of a restored state.
func (d *deferred) reset(y *System, ends []float64, future Future) {
	d.ends = append(d.ends[:0], ends...)
	if future != nil {
		future.Ends(d.ends)
		for _, id := range y.placements.unused {
			d.ends[id] = math.Inf(1)
		}
	}
	d.horizon, d.gapsAhead = math.Inf(-1), float64(16+len(ends)/64)
	// A path never reviews its calendar, which therefore uses only its heap.
	c := &y.departures
	c.heap, c.first, c.heapFirst, c.pushed, c.popped = c.heap[:0], never, never, 0, 0
}

// reach makes sure that the calendar has the departures up to an arrival.
func (d *deferred) reach(y *System, arrival float64) {
	if d.elapsed += arrival - y.now; arrival > d.horizon {
		d.release(y, min(arrival+d.gapsAhead*d.elapsed/float64(y.arrivals.taken), math.MaxFloat64))
	}
}

func (d *deferred) release(y *System, horizon float64) {
	// Growing steps keep the passes few, however long the path goes on.
	d.horizon, d.gapsAhead = horizon, 4*max(d.gapsAhead, 1)
	for id := firstUpTo(d.ends, 0, horizon); id < len(d.ends); id = firstUpTo(d.ends, id+1, horizon) {
		end := d.ends[id]
		if !(end >= y.now) {
			y.fail(fmt.Errorf("the future ends job %d at time %g, when the clock is at %g", id, end, y.now))
			return
		}
		y.departures.push(newDeparture(end, int32(id), y.placements.jobs[id].kind))
		d.ends[id] = math.Inf(1)
	}
}

// firstUpTo returns the first index from i on whose time is not after the limit, or the length.
func firstUpTo(times []float64, i int, limit float64) int {
	for uint(i) < uint(len(times)) && times[i] > limit {
		i++
	}
	return i
}

// allEnds returns, in the memory of ends, the end of each job by its ID, and +Inf for an unused ID.
func (d *deferred) allEnds(y *System, ends []float64) []float64 {
	ends = append(ends[:0], d.ends...)
	for len(ends) < len(y.placements.jobs) {
		ends = append(ends, math.Inf(1))
	}
	for _, job := range y.departures.heap {
		ends[job.holder()] = job.time()
	}
	return ends
}
