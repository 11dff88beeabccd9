package trace

import (
	"math"

	"github.com/losslab/losslab/sim"
)

// resolution is the shortest gap between arrivals that is not 0.
func (r *Replay) resolution() float64 {
	shortest := r.Span
	for i := 1; i < len(r.offered); i++ {
		if gap := r.offered[i].Arrival - r.offered[i-1].Arrival; gap > 0 {
			shortest = min(shortest, gap)
		}
	}
	return shortest
}

// batched returns the share of jobs that come within a hundredth of the mean
// gap after the one before, and that share for Poisson arrivals on a clock of
// the same resolution.
func (r *Replay) batched(resolution float64) (share, byChance float64) {
	const near = 0.01
	meanGap := r.Span / float64(r.Offered)
	together := 0
	for i := 1; i < len(r.offered); i++ {
		if r.offered[i].Arrival-r.offered[i-1].Arrival < near*meanGap {
			together++
		}
	}
	// With more than one job to a tick, the ticks are batches to the servers.
	perTick := min(resolution/meanGap, 1)
	return float64(together) / float64(r.Offered), max(near, 1+math.Expm1(-perTick)/perTick)
}

// Demand is how much of one resource the jobs would hold if none were lost.
type Demand struct {
	// AtStart is the amount held by the jobs that were already running.
	AtStart float64
	Mean    float64
	// Peakedness is the variance of the amount, over the variance that the
	// same jobs would give if they arrived as a Poisson stream. It is 1 for
	// such a stream, whatever the sizes and durations, and more for bursts.
	Peakedness float64
}

// demandSamples is how many evenly spaced moments stand for the whole span.
const demandSamples = 1 << 14

// Demand measures each resource at a load, as in [Replay.Source]. It leaves out
// jobs that are larger than room, and up to a quarter of the span while the
// demand first climbs to its mean.
func (r *Replay) Demand(load float64, room []int64) []Demand {
	perSample := demandSamples * load / r.Span
	sampleAt := func(time float64) int {
		if time == 0 {
			return 0
		}
		return int(math.Ceil(min(time*perSample, demandSamples)))
	}
	demands := make([]Demand, len(room))
	changes := make([][demandSamples + 1]held, len(room))
	source, block, seen := r.Source(load), make([]sim.Job, 1024), 0
	for n := source.Next(block); n > 0; n = source.Next(block) {
		for _, job := range block[:n] {
			seen++
			size := r.trace.size(job.Kind)
			if !fits(size, room) {
				continue
			}
			from, to := sampleAt(job.Arrival), sampleAt(job.End)
			for resource, amount := range size {
				changes[resource][from].add(float64(amount), 1)
				changes[resource][to].add(float64(amount), -1)
				if seen <= r.Running {
					demands[resource].AtStart += float64(amount)
				}
			}
		}
	}
	for resource := range demands {
		demands[resource].Mean, demands[resource].Peakedness = moments(changes[resource][:demandSamples])
	}
	return demands
}

// held sums the sizes of the jobs present, and their squares. The mean of the
// squares is the variance that Poisson arrivals would give.
type held struct{ amount, squares float64 }

func (h *held) add(amount, sign float64) {
	h.amount, h.squares = h.amount+sign*amount, h.squares+sign*amount*amount
}

// moments turns changes into levels, and returns their mean and peakedness.
func moments(levels []held) (mean, peakedness float64) {
	overall := levels[0].amount
	for i := 1; i < len(levels); i++ {
		levels[i] = held{levels[i].amount + levels[i-1].amount, levels[i].squares + levels[i-1].squares}
		overall += levels[i].amount
	}
	overall /= float64(len(levels))
	start := 0
	for start < len(levels)/4 && levels[start].amount < overall {
		start++
	}
	levels = levels[start:]
	var variance, poissonVariance float64
	for _, level := range levels {
		mean += level.amount / float64(len(levels))
	}
	for _, level := range levels {
		variance += (level.amount - mean) * (level.amount - mean)
		poissonVariance += level.squares
	}
	if poissonVariance <= 0 {
		return 0, 1
	}
	return mean, variance / poissonVariance
}
