package trace

import (
	"context"
	"errors"
	"math"

	"github.com/losslab/losslab/workloads"
	"github.com/losslab/losslab/workloads/trace/internal/lifetime"
	"github.com/losslab/losslab/workloads/trace/internal/rate"
)

// Fit describes the offered jobs of a [Replay], at a load of 1.
type Fit struct {
	// Classes are in order of the trace's class, and then of size.
	Classes []Class
	// Frames holds the lengths of stretches in which the rates hold steady.
	// It is empty if they do throughout.
	Frames []float64
	// Repeats says that the frames are one cycle of many, not the whole span.
	Repeats bool

	// Batched is the share of jobs that arrive together with the one before,
	// and BatchedByChance is that share under Poisson arrivals.
	Batched, BatchedByChance float64
	// TailShare is the share of all running time that the longest 1% of jobs
	// take. For exponential durations it is 0.056.
	TailShare float64
}

// Class is a group of jobs of one class of the trace, and of like size.
type Class struct {
	// Of indexes [Trace.Classes].
	Of int
	// Size stands for sizes from Least to Most, and keeps their total work.
	Size, Least, Most []int64
	Jobs, Censored    int
	// Rate is the mean. FrameRates has the rate in each of [Fit.Frames], or
	// is nil if this class holds steady.
	Rate       float64
	FrameRates []float64
	// GapCV is the coefficient of variation of the times between arrivals.
	// It is exactly 1 where they may well be exponential.
	GapCV   float64
	Service workloads.Distribution
	// Unseen is the share of the mean duration that lies past the longest one
	// seen. It rests on the family of Service alone, and is 0 with no censoring.
	Unseen float64
	// MeanSeen is the mean duration with each censored job cut off at the
	// trace's end. It gives the load that a replay meets.
	MeanSeen float64
}

// ErrNoRate is the error of fitting jobs that all arrive at once.
var ErrNoRate = errors.New("all jobs arrive at the same time, so they have no rate")

// Fit estimates classes, in time linear in the number of jobs. Each distinct
// size makes a class, up to 16 in all; past that, like sizes are grouped. Room
// is the most of each resource that a server has, and keeps jobs that fit apart
// from those that never can. Censored jobs count as lasting at least until the
// trace's end. Jobs that were already running are left out, as their start is
// unknown and they are biased to be long.
func (r *Replay) Fit(ctx context.Context, room []int64) (*Fit, error) {
	if r.Span == 0 {
		return nil, ErrNoRate
	}
	classes, classOf := r.groupBySize(room)
	fit := &Fit{Classes: classes}
	var all lifetime.Sample
	durations, gaps := make([]lifetime.Sample, len(classes)), make([]gapMoments, len(classes))
	for _, job := range r.offered {
		class, censored := classOf[job.Kind], math.IsInf(job.End, 1)
		all.Add(r.timeSeen(job), censored)
		durations[class].Add(r.timeSeen(job), censored)
		gaps[class].add(job.Arrival)
		classes[class].MeanSeen += r.timeSeen(job)
		if classes[class].Jobs++; censored {
			classes[class].Censored++
		}
	}
	resolution := r.resolution()
	fit.TailShare = all.TopShare(0.01)
	fit.Batched, fit.BatchedByChance = r.batched(resolution)

	profile := rate.Fit(rate.Arrivals{
		Count: r.Offered, Classes: len(classes), Span: r.Span, Resolution: resolution,
		All: func(yield func(float64, int) bool) {
			for _, job := range r.offered {
				if !yield(job.Arrival-r.from, int(classOf[job.Kind])) {
					return
				}
			}
		},
	})
	fit.Frames, fit.Repeats = profile.Lengths, profile.Repeats
	for i := range classes {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		c := &classes[i]
		c.Rate, c.FrameRates, c.GapCV, c.Service = float64(c.Jobs)/r.Span, profile.Rates[i], gaps[i].cv(), durations[i].Fit()
		if c.MeanSeen /= float64(c.Jobs); c.Censored > 0 {
			c.Unseen = c.Service.Tail(durations[i].Longest())
		}
	}
	return fit, nil
}

type gapMoments struct {
	arrivals           int
	last, sum, squares float64
}

func (g *gapMoments) add(arrival float64) {
	if gap := arrival - g.last; g.arrivals > 0 {
		g.sum, g.squares = g.sum+gap, g.squares+gap*gap
	}
	g.arrivals, g.last = g.arrivals+1, arrival
}

func (g gapMoments) cv() float64 {
	gaps := float64(g.arrivals - 1)
	if g.sum == 0 {
		return 1
	}
	// For exponential gaps the estimate has a deviation of 1/√gaps.
	cv := math.Sqrt(max(0, g.squares*gaps/(g.sum*g.sum)-1))
	if math.Abs(cv-1) <= max(0.05, 4/math.Sqrt(gaps)) {
		return 1
	}
	return cv
}
