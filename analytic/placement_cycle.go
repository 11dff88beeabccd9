package analytic

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// ErrNoCommonCycle says that the classes' frames do not soon come back into step.
var ErrNoCommonCycle = errors.New("the classes' frames have no short cycle in common")

const (
	// maxRepeats is how often a class's frames may repeat in the common cycle.
	maxRepeats = 1000
	// inStep is the relative gap within which two times are the same.
	inStep = 1e-13
	// workPerState turns a budget of states into one of work on frames: a few
	// seconds for 300,000 states.
	workPerState = 5000
	// memory is the number of service times after which a start is forgotten.
	memory = 25
)

// ratePeriod is a stretch of time in which no class changes its rate.
type ratePeriod struct {
	length float64
	rates  []float64
}

// commonCycle cuts the time until all classes' frames repeat together into
// periods. Constant rates make one period.
func commonCycle(classes []Stream) ([]ratePeriod, error) {
	cycles, longest := make([]float64, len(classes)), 0.0
	for k, class := range classes {
		for _, frame := range class.Frames {
			cycles[k] += frame.Length
		}
		if len(class.Frames) > 0 && (cycles[k] == 0 || math.IsInf(cycles[k], 0)) {
			return nil, fmt.Errorf("class %d: its frames last %g in all", k+1, cycles[k])
		}
		longest = max(longest, cycles[k])
	}
	if longest == 0 {
		return cutPeriods(classes, 1), nil
	}
	for times := 1.0; times <= maxRepeats; times++ {
		if !slices.ContainsFunc(cycles, func(cycle float64) bool {
			repeats := times * longest / cycle
			return cycle > 0 && !(repeats < maxRepeats+0.5 && math.Abs(repeats-math.Round(repeats)) <= inStep*repeats)
		}) {
			return cutPeriods(classes, times*longest), nil
		}
	}
	return nil, ErrNoCommonCycle
}

// cutPeriods goes through the frames of all classes together, for the length of
// a common cycle.
func cutPeriods(classes []Stream, cycle float64) []ratePeriod {
	// What each class has still to go through, next first.
	queues := make([][]Frame, len(classes))
	for k, class := range classes {
		length := 0.0
		for _, frame := range class.Frames {
			length += frame.Length
		}
		if length > 0 {
			queues[k] = slices.Repeat(class.Frames, int(math.Round(cycle/length)))
		}
	}
	var periods []ratePeriod
	for {
		next := ratePeriod{length: math.Inf(1), rates: make([]float64, len(classes))}
		for k, queue := range queues {
			next.rates[k] = classes[k].Rate
			if len(queue) > 0 {
				next.rates[k], next.length = queue[0].Rate, min(next.length, queue[0].Length)
			} else if queue != nil {
				return periods
			}
		}
		if math.IsInf(next.length, 1) {
			return []ratePeriod{{cycle, next.rates}}
		}
		for k, queue := range queues {
			if queue == nil {
				continue
			}
			if queue[0].Length -= next.length; queue[0].Length <= inStep*next.length {
				queues[k] = queue[1:]
			}
		}
		if last := len(periods) - 1; last >= 0 && slices.Equal(periods[last].rates, next.rates) {
			periods[last].length += next.length
		} else if next.length > 0 {
			periods = append(periods, next)
		}
	}
}

// periodWeight is a period's share of the time, and of each class's jobs.
type periodWeight struct {
	time float64
	jobs []float64
}

func weighPeriods(periods []ratePeriod) []periodWeight {
	cycle, meanRates := 0.0, make([]float64, len(periods[0].rates))
	for _, period := range periods {
		cycle += period.length
	}
	for _, period := range periods {
		for k, rate := range period.rates {
			meanRates[k] += rate * (period.length / cycle)
		}
	}
	weights := make([]periodWeight, len(periods))
	for i, period := range periods {
		weights[i].time = period.length / cycle
		for k, rate := range period.rates {
			share := weights[i].time // a class without jobs sees the mean over time
			if meanRates[k] > 0 {
				share *= rate / meanRates[k]
			}
			weights[i].jobs = append(weights[i].jobs, share)
		}
	}
	return weights
}

func (p Placement) cycleBudget() float64 { return min(workPerState*float64(p.MaxStates), 1e18) }

// checkCycleWork refuses at once the frames that would only use up the budget.
func (p Placement) checkCycleWork(space *placementSpace, periods []ratePeriod) error {
	if len(periods) == 1 {
		return nil
	}
	var departures, servers float64
	shortest, longest := math.Inf(1), 0.0 // of the mean service times
	for _, group := range p.Groups {
		fastest := 0.0
		for _, kind := range space.kinds {
			fastest = max(fastest, float64(timesInto(kind.size, group.Capacity))/kind.mean)
			shortest, longest = min(shortest, kind.mean), max(longest, kind.mean)
		}
		departures += float64(group.Count) * fastest
		servers += float64(group.Count)
	}
	const leastTicks = 100 // what a period costs however short it is
	events := 0.0
	for _, period := range periods {
		events += (departures + slices.Max(period.rates)) * min(period.length, memory*longest)
	}
	// It takes a second cycle to see that the first repeats. Unless the number of
	// jobs hardly moves within a cycle, it also takes the time to forget the start.
	ticks := 2 * (events + leastTicks*float64(len(periods)))
	if perService := 2 * departures * shortest; events > 4*math.Sqrt(perService) {
		ticks = max(ticks, memory*perService)
	}
	if ticks*float64(space.states)*(1+servers+float64(len(space.kinds))) > p.cycleBudget() {
		return fmt.Errorf("%w: its frames take more work than a budget of %d states allows", ErrTooLarge, p.MaxStates)
	}
	return nil
}
