package sim

import (
	"fmt"
	"math"
	"sort"
)

// blockSize spreads the cost of a call to the source over many jobs, and still
// leaves a short run little to allocate.
const blockSize = 256

// arrivals reads the source in blocks, and checks what it yields.
type arrivals struct {
	source Source
	kinds  int
	block  [blockSize]Job
	ahead  []Job // the part of block that has not been taken
	ended  bool
	err    error // what is wrong with the job after those ahead

	taken      int64
	latest     float64 // the last arrival read
	stalled    int     // jobs read since latest last changed
	maxStalled int
}

func (a *arrivals) exhausted() bool {
	if len(a.ahead) == 0 && !a.ended && a.err == nil {
		a.read()
	}
	return a.ended
}

// take returns the next jobs that lie within the limit, and none only when the
// next arrives too late. The source must not be exhausted.
func (a *arrivals) take(limit Limit) ([]Job, error) {
	if len(a.ahead) == 0 {
		return nil, a.err
	}
	jobs := a.ahead[:min(int64(len(a.ahead)), limit.Jobs)]
	if jobs[len(jobs)-1].Arrival >= limit.Until {
		jobs = jobs[:sort.Search(len(jobs), func(i int) bool { return jobs[i].Arrival >= limit.Until })]
	}
	if len(jobs) == 0 && math.IsInf(limit.Until, 1) {
		return nil, clockOverflow(a.taken)
	}
	a.ahead = a.ahead[len(jobs):]
	a.taken += int64(len(jobs))
	return jobs, nil
}

func (a *arrivals) read() {
	a.ahead = a.block[:a.source.Next(a.block[:])]
	a.ended = len(a.ahead) == 0
	valid, latest := inOrder(a.ahead, a.latest, uint32(min(a.kinds, math.MaxInt32)))
	if valid < len(a.ahead) {
		a.ahead, a.err = a.ahead[:valid], fmt.Errorf("job %d %w", a.taken+int64(valid)+1, a.fault(a.ahead[valid], latest))
		return
	}
	if latest > a.latest {
		a.latest, a.stalled = latest, 0
	} else if a.stalled += len(a.ahead); a.stalled > a.maxStalled {
		a.err = fmt.Errorf("the clock can no longer advance: more than %d jobs arrive at time %g", a.maxStalled, latest)
	}
}

// inOrder returns how many of the jobs are valid after an arrival at the time
// latest, and when the last of those arrives.
func inOrder(jobs []Job, latest float64, kinds uint32) (int, float64) {
	for i, job := range jobs {
		if !(latest <= job.Arrival && job.Arrival <= job.End) || uint32(job.Kind) >= kinds {
			return i, latest
		}
		latest = job.Arrival
	}
	return len(jobs), latest
}

func (a *arrivals) fault(job Job, latest float64) error {
	switch {
	case !(latest <= job.Arrival):
		return fmt.Errorf("arrives at time %g, when the clock is at %g", job.Arrival, latest)
	case !(job.Arrival <= job.End):
		return fmt.Errorf("arrives at time %g and ends at %g", job.Arrival, job.End)
	default:
		return fmt.Errorf("is of kind %d, but the kinds are 0 to %d", job.Kind, a.kinds-1)
	}
}

func clockOverflow(jobs int64) error {
	return fmt.Errorf("the clock overflowed after %d jobs; use a larger unit of time", jobs)
}
