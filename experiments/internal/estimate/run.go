package estimate

import (
	"context"
	"math"
	"slices"

	"github.com/losslab/losslab/sim"
)

// Plan says how one replication is run. Its length is Jobs, or else Time.
type Plan struct {
	Jobs int64
	Time float64
	// ToTheEnd lets the last batch run until the source ends, as a trace does.
	ToTheEnd bool
	// Cycle, if set, makes every batch a whole number of cycles. Time is
	// then rounded to one.
	Cycle   float64
	Batches int
	// Warmup is the time to discard. With Auto, more is discarded for as long
	// as the measured part starts with a transient.
	Warmup float64
	// WarmupJobs, if set, ends the warm-up at an arrival instead of at the time
	// Warmup. The gap between arrivals that spans a fixed time is twice as long
	// as the others on average, so the first job after it finds too much room.
	WarmupJobs int64
	Auto       bool
	// Recorded leaves out the waits of the jobs that arrive in the warm-up, as befits
	// a trace. In a steady state they stand in for those that still wait at the end.
	Recorded bool
	// Stability and Memory are what a [Pilot] found of the queue, and Skipped is how
	// many batches' worth of the warm-up are for its sake.
	Stability Stability
	Memory    float64
	Skipped   int
	// Guarded ends the run with [ErrCrowded] if its queue gets too long, or grows all
	// through a measured part that is longer than Surge.
	Guarded bool
	Surge   float64
	// Progress, if set, is told of the jobs simulated, every few milliseconds.
	Progress func(jobs int64)
}

// Replication is what one run measured.
type Replication struct {
	// Batches are adjacent stretches. Where a transient was cut, the batches
	// run in its place come first, so that batch i holds the same jobs under
	// every policy as far as possible.
	Batches []sim.Tally
	// WarmupTime and WarmupJobs are what was discarded.
	WarmupTime float64
	WarmupJobs int64
	// Memory is the time scale of the correlation seen in the run.
	Memory float64
	// Drifting says that the measured part still starts with a transient.
	Drifting  bool
	Stability Stability
	// Chained says that it comes from a [Chain]. A run to a precision that was stored
	// without this had the plain estimator and run.batches, and keeps them.
	Chained bool
	// Splits has an entry for each class, in the first replication of a point whose
	// blocking was measured by splitting.
	Splits []Split
}

const (
	// SlicesPerBatch is how many slices a batch is run as. Twenty or so batches are
	// too few to measure a correlation or find a transient.
	SlicesPerBatch = 4
	// maxCuts bounds the search for the end of a transient; each cut is at
	// most half of the run.
	maxCuts = 16
	// progressJobs is the most jobs between two reports of progress.
	progressJobs = 1 << 18
)

// System is a [sim.System], or something without a queue that runs as one does. The
// latter is run a whole slice at a time, and so had better tell of its own progress.
type System interface {
	Run(ctx context.Context, limit sim.Limit) (sim.Tally, error)
	Now() float64
	Exhausted() bool
}

// Run is a replication on one system.
type Run struct {
	system System
	plan   Plan
	// A run is units long, each of them a job, a cycle or a slice of time.
	units     int64
	unitTime  float64 // zero where the units are jobs
	until     float64
	slices    []sim.Tally
	cutSlices int
	done      Replication
}

// engine returns the system if it may have a queue, and else nil.
func (r *Run) engine() *sim.System {
	engine, _ := r.system.(*sim.System)
	return engine
}

// Start runs a system through the plan's warm-up and measured part.
func Start(ctx context.Context, system System, plan Plan) (*Run, error) {
	r := &Run{system: system, plan: plan, units: plan.Jobs, until: system.Now()}
	count := int64(plan.Batches) * SlicesPerBatch
	switch {
	case plan.Cycle > 0:
		r.units, r.unitTime = max(1, int64(math.Round(plan.Time/plan.Cycle))), plan.Cycle
	case plan.Jobs == 0:
		r.units, r.unitTime = count, plan.Time/float64(count)
	}
	if err := r.warmUp(ctx); err != nil {
		return nil, err
	}
	count = min(count, r.units)
	if err := r.runSlices(ctx, r.units, count, 0, count); err != nil {
		return nil, err
	}
	r.cutSlices = plan.Skipped * SlicesPerBatch
	err := r.cutTransient(ctx)
	if err == nil && plan.Guarded && plan.Auto && sum(r.slices, Time) > plan.Surge && keepsGrowing(r.slices) {
		err = ErrCrowded
	}
	return r, err
}

func (r *Run) warmUp(ctx context.Context) error {
	if r.plan.Warmup <= 0 {
		return nil
	}
	r.until += r.plan.Warmup
	limit := sim.Limit{Until: r.until}
	if r.plan.WarmupJobs > 0 {
		limit = sim.Limit{Jobs: r.plan.WarmupJobs}
	}
	warmup, err := r.advance(ctx, limit)
	if err != nil {
		return err
	}
	r.discard([]sim.Tally{warmup})
	if r.plan.Recorded && r.engine() != nil {
		r.engine().ForgetWaiting()
	}
	return nil
}

// Drain goes on without arrivals until no job waits. That stretch is added to the
// last batch, and returned.
func (r *Run) Drain(ctx context.Context) (sim.Tally, error) {
	rest, err := r.engine().Drain(ctx)
	r.slices[len(r.slices)-1].Add(rest)
	return rest, err
}

// cutTransient drops whole batches from the front while they are transient,
// and runs as many more at the back.
func (r *Run) cutTransient(ctx context.Context) error {
	count := len(r.slices)
	for cuts := 0; ; cuts++ {
		cut := transient(r.slices)
		r.done.Drifting = cut > 0
		if cut == 0 || !r.plan.Auto || cuts == maxCuts {
			return nil
		}
		cut = min((cut+SlicesPerBatch-1)/SlicesPerBatch*SlicesPerBatch, count-1)
		r.discard(r.slices[:cut])
		r.slices = r.slices[cut:]
		if r.system.Exhausted() {
			r.done.Drifting = false
			return nil
		}
		if err := r.runSlices(ctx, r.units, int64(count), int64(r.cutSlices), int64(r.cutSlices+cut)); err != nil {
			return err
		}
		r.cutSlices += cut
	}
}

func (r *Run) discard(stretches []sim.Tally) {
	r.done.WarmupTime += sum(stretches, Time)
	r.done.WarmupJobs += int64(sum(stretches, Offered))
}

// runSlices divides a length of units into count nearly equal slices, and runs
// those numbered from up to but not including to. Numbers past count wrap round.
func (r *Run) runSlices(ctx context.Context, units, count, from, to int64) error {
	for i := from; i < to; i++ {
		size := units / count
		if i%count < units%count {
			size++
		}
		limit := sim.Limit{Jobs: size}
		if r.unitTime > 0 {
			r.until += float64(size) * r.unitTime
			limit = sim.Limit{Until: r.until}
		}
		if r.plan.ToTheEnd && i == to-1 {
			limit = sim.Limit{}
		}
		slice, err := r.advance(ctx, limit)
		if err != nil {
			return err
		}
		r.slices = append(r.slices, slice)
	}
	return nil
}

// advance runs to the limit in steps, so that progress can be shown. The steps
// are the same when Progress is nil, so that the sums round the same way.
func (r *Run) advance(ctx context.Context, limit sim.Limit) (sim.Tally, error) {
	var total sim.Tally
	for done := int64(0); ; {
		step := sim.Limit{Jobs: progressJobs, Until: limit.Until}
		if r.engine() == nil { // A shared run keeps the totals of every step, for every count.
			step.Jobs = math.MaxInt64
		}
		if limit.Jobs > 0 {
			step.Jobs = min(step.Jobs, limit.Jobs-done)
		}
		tally, err := r.system.Run(ctx, step)
		if err != nil {
			return total, err
		}
		if done == 0 {
			total = tally
		} else {
			total.Add(tally)
		}
		jobs := int64(Offered(&tally))
		if r.plan.Progress != nil {
			r.plan.Progress(jobs)
		}
		if r.plan.Guarded && crowded(r.engine()) {
			return total, ErrCrowded
		}
		if done += jobs; jobs < step.Jobs || done == limit.Jobs {
			return total, nil
		}
	}
}

// Replication returns what has been measured so far.
func (r *Run) Replication() Replication {
	done := r.done
	batches := regroup(r.slices, r.plan.Batches)
	// Batches show a slow swing that the slices' noise would hide. They are few,
	// so their correlation counts only beyond three standard errors.
	done.Memory = max(measuredMemory(r.slices, 1), measuredMemory(batches, 3), r.plan.Memory)
	done.Stability = r.plan.Stability
	seam := len(batches) - r.cutSlices/SlicesPerBatch%len(batches)
	done.Batches = slices.Concat(batches[seam:], batches[:seam])
	return done
}
