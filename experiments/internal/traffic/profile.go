package traffic

import (
	"math"
	"slices"

	"github.com/losslab/losslab/experiments/internal/estimate"
	"github.com/losslab/losslab/experiments/scenario"
	"github.com/losslab/losslab/workloads"
)

// Profile holds the time scales of a workload. It knows nothing of servers or
// policy, so that every point of a sweep over those measures the same jobs.
type Profile struct {
	// Rate is the total arrival rate, and Load the total offered load.
	Rate, Load float64
	Memory     estimate.Memory
	// HeavyTailed says that some service time has an infinite variance.
	HeavyTailed bool

	shortestService, longestService float64
	batchRate                       float64
	periods                         []float64
}

// Describe returns the profile of some classes.
func Describe(classes []scenario.Class) Profile {
	p := Profile{shortestService: math.Inf(1), batchRate: effectiveBatchRate(classes)}
	var services []workloads.Distribution
	var weights []float64
	total := 0.0
	largest := largestSizes(classes)
	for _, class := range classes {
		p.Rate += class.Arrivals.Rate
		load := class.OfferedLoad()
		if period := period(class.Arrivals.Frames); period > 0 && class.Arrivals.Rate > 0 {
			p.periods = append(p.periods, period)
		}
		if load == 0 {
			continue
		}
		p.Load += load
		p.HeavyTailed = p.HeavyTailed || heavyTailed(class.Service)
		p.shortestService, p.longestService = min(p.shortestService, class.Service.Mean), max(p.longestService, class.Service.Mean)
		weight := load * relativeSize(class.Size, largest)
		services, weights, total = append(services, Distribution(class.Service)), append(weights, weight), total+weight
	}
	if total > 0 {
		p.Memory = estimate.NewMemory(func(lag float64) float64 {
			missing := 0.0
			for i, service := range services {
				missing += weights[i] / total * service.Tail(lag)
			}
			return missing
		}, p.shortestService)
	}
	return p
}

func largestSizes(classes []scenario.Class) []int64 {
	largest := slices.Clone(classes[0].Size)
	for _, class := range classes {
		for r, amount := range class.Size {
			largest[r] = max(largest[r], amount)
		}
	}
	return largest
}

func relativeSize(size, largest []int64) float64 {
	share := 0.0
	for r, amount := range size {
		if amount > 0 {
			share = max(share, float64(amount)/float64(largest[r]))
		}
	}
	return share
}

// period is the length of one round of the frames, or 0 if the rate is constant.
func period(frames []scenario.Frame) float64 {
	length, varies := 0.0, false
	for _, frame := range frames {
		length += frame.Length
		varies = varies || frame.Rate != frames[0].Rate
	}
	if !varies {
		return 0
	}
	return length
}

// cycle is the shortest time after which the frames of all classes repeat. If
// a run would hold too few such cycles, the longest period has to serve.
func (p Profile) cycle(runTime float64) float64 {
	const fewestCycles = 5
	cycle, repeats := p.CommonCycle()
	if !repeats || cycle > 0 && cycle*fewestCycles > runTime {
		return slices.Max(p.periods)
	}
	return cycle
}

// CommonCycle is the shortest time after which the frames of all classes repeat, or 0
// if no rate varies. It reports false if they do not repeat together.
func (p Profile) CommonCycle() (cycle float64, repeats bool) {
	const mostPeriods = 10_000
	if len(p.periods) == 0 {
		return 0, true
	}
	longest := slices.Max(p.periods)
	for n := 1.0; n <= mostPeriods; n++ {
		if !slices.ContainsFunc(p.periods, func(period float64) bool {
			rounds := n * longest / period
			return math.Abs(rounds-math.Round(rounds)) > 1e-9*rounds
		}) {
			return n * longest, true
		}
	}
	return 0, false
}
