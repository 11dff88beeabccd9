package redraw

import (
	"fmt"
	"math"

	"github.com/losslab/losslab/sim"
	"github.com/losslab/losslab/workloads"
)

// Arrivals yields the jobs of some classes, with the same law as
// [workloads.Generate] unless they are [Tied], and can go back.
type Arrivals struct {
	classes []class
	poisson *poisson // nil without such classes
	clocks  []clock  // of the other classes, in their order

	latest latest
	left   int // jobs of the latest batch that are still to come
	saved  []past
}

type class struct {
	service *Times
	sizes   *Times // nil if the jobs come alone
	shared  bool   // the jobs of a batch have one service time
}

// latest is the instant at which jobs last came.
type latest struct {
	first sim.Job
	jobs  int // so far
}

// past is all that the future depends on.
type past struct {
	latest   latest
	readings []float64 // of each clock, when it last struck
}

// NewArrivals returns the arrivals from time 0. At least one class has a positive
// rate. The purposes of its streams all begin with "redrawn arrivals".
func NewArrivals(classes []workloads.Class, streams sim.Streams) *Arrivals {
	a := &Arrivals{classes: make([]class, len(classes))}
	rates := make([]float64, len(classes))
	for i, c := range classes {
		stream := func(purpose string) *sim.Stream { return streams.Source("redrawn arrivals: "+purpose, i) }
		a.classes[i].service = NewTimes(c.Service, stream("service"))
		if batched, ok := c.Arrivals.(workloads.Batched); ok {
			a.classes[i].sizes, a.classes[i].shared = NewTimes(batched.Sizes, stream("sizes")), batched.SharedService
		}
		switch process := instants(c.Arrivals).(type) {
		case nil:
		case workloads.Poisson:
			rates[i] = process.Rate
		case workloads.Renewal:
			a.clocks = append(a.clocks, newClock(i, newRenewal(process, stream("gaps"))))
		case workloads.Framed:
			a.clocks = append(a.clocks, newClock(i, newFramed(process, stream("gaps"))))
		default:
			panic(fmt.Sprintf("redraw: the process %T has no case in NewArrivals", process))
		}
	}
	a.poisson = newPoisson(rates, streams.Source("redrawn arrivals: Poisson", 0))
	if a.poisson == nil && len(a.clocks) == 0 {
		panic("redraw: no class has a positive rate")
	}
	return a
}

// instants returns the simplest form of the process of a class's batches, or of
// its jobs if they come alone. It is nil if none ever come.
func instants(arrivals workloads.Arrivals) workloads.Arrivals {
	if batched, ok := arrivals.(workloads.Batched); ok {
		arrivals = batched.Batches
	}
	switch a := arrivals.(type) {
	case workloads.Poisson:
		if a.Rate == 0 {
			return nil
		}
	case workloads.Renewal:
		if a.Rate == 0 {
			return nil
		}
		if _, ok := a.Gaps.(workloads.Exponential); ok {
			return workloads.Poisson{Rate: a.Rate}
		}
	case workloads.Framed:
		if frames, _ := busyFrames(a); len(frames) == 0 {
			return nil
		}
	}
	return arrivals
}

// Next returns the next job, in order of arrival and, at equal times, of class.
// Its kind is the index of its class.
func (a *Arrivals) Next() sim.Job {
	if a.left > 0 {
		return a.nextOfBatch()
	}
	at, kind := math.Inf(1), int32(0)
	if p := a.poisson; p != nil {
		// If a clock strikes first, this draw is dropped: the process has no memory.
		at, kind = a.latest.first.Arrival+p.gaps.next(), p.pick()
	}
	if len(a.clocks) > 0 {
		if c := earliest(a.clocks); c.due <= at {
			at, kind = c.due, c.kind
			c.strike()
		}
	}
	c := &a.classes[kind]
	job := sim.Job{Arrival: at, End: at + c.service.draws.next(), Kind: kind}
	a.latest = latest{job, 1}
	if c.sizes != nil {
		a.left = int(c.sizes.Draw()) - 1
	}
	return job
}

func (a *Arrivals) nextOfBatch() sim.Job {
	a.left--
	a.latest.jobs++
	job := a.latest.first
	if c := &a.classes[job.Kind]; !c.shared {
		job.End = job.Arrival + c.service.Draw()
	}
	return job
}

// Sharing reports whether the last job belongs to a batch of this class that may
// go on, and whose service time is thus fixed. It depends on the past alone, and
// not on whether the batch will go on.
func (a *Arrivals) Sharing(class int) bool {
	c := &a.classes[class]
	return c.shared && a.latest.jobs > 0 && int(a.latest.first.Kind) == class && float64(a.latest.jobs) < c.sizes.largest
}

// Save remembers the past, up to and with the last job that Next returned. Slots
// are small numbers from 0.
func (a *Arrivals) Save(slot int) {
	for len(a.saved) <= slot {
		a.saved = append(a.saved, past{readings: make([]float64, len(a.clocks))})
	}
	saved := &a.saved[slot]
	saved.latest = a.latest
	for i := range a.clocks {
		saved.readings[i] = a.clocks[i].last
	}
}

// Restore goes back to a saved past, and draws all that lies ahead anew, given
// that past. The random streams are not rewound, so each call has another future.
func (a *Arrivals) Restore(slot int) {
	saved := &a.saved[slot]
	a.latest, a.left = saved.latest, 0
	job, jobs := a.latest.first, a.latest.jobs
	for i := range a.clocks {
		a.clocks[i].rewind(saved.readings[i], job)
	}
	if sizes := a.classes[job.Kind].sizes; sizes != nil && jobs > 0 {
		a.left = int(sizes.Beyond(float64(jobs-1))) - jobs
	}
}
