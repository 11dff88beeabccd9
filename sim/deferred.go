package sim

import (
	"fmt"
	"math"
	"slices"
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
	due                []int32 // memory for release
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
	d.due = slices.Grow(d.due[:0], len(d.ends))
	c, ends, placements := &y.departures, d.ends, y.placements.jobs
	for _, id := range upTo(ends, horizon, d.due) {
		end := ends[id]
		if !(end >= y.now) {
			y.fail(fmt.Errorf("the future ends job %d at time %g, when the clock is at %g", id, end, y.now))
			return
		}
		c.heap = append(c.heap, newDeparture(end, id, placements[id].kind))
		ends[id] = math.Inf(1)
	}
	c.heap.order()
	c.first, c.heapFirst, c.pushed = c.heap.first(), c.heap.first(), c.popped+len(c.heap)
}

// upTo returns the indexes of the times that are not after the limit, in the memory of a list with
// room for all. It writes every index and counts only those, which leaves no branch to mispredict.
//
//go:noinline
func upTo(times []float64, limit float64, list []int32) []int32 {
	list = list[:len(times)]
	n := 0
	for i, time := range times {
		list[n] = int32(i)
		kept := 1
		if time > limit {
			kept = 0
		}
		n += kept
	}
	return list[:n]
}

// order makes a heap of any list, by sinking each parent from the last to the root.
func (h heap) order() {
	for top := (len(h)+2)/4 - 1; top >= 0; top-- {
		i, d := top, h[top]
		for child := 4*i + 1; child < len(h); child = 4*i + 1 {
			least := child
			for j := child + 1; j < min(child+4, len(h)); j++ {
				least += (j - least) & -h[j].precedes(h[least])
			}
			if d.precedes(h[least]) == 1 {
				break
			}
			h[i], i = h[least], least
		}
		h[i] = d
	}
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
