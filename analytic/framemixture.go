package analytic

import (
	"context"
	"errors"
	"fmt"
	"slices"
)

// FrameMixture estimates a system whose arrival rates go in frames as if it
// reached its steady state at once in each. The model is given the traffic of
// each combination of rates that occurs. Full, Power and Servers are its results
// averaged over time. Blocking is averaged over the jobs, so it is higher than
// Full, since more jobs come in the busy frames.
//
// Classes whose frames never come back into step are taken to meet in every way.
// It is the limit as the frames grow long beside the service times, if the model
// is exact. It costs one call of the model for each combination, and these share
// the work that maxStates allows. Each combination also counts as ten states.
//
// References:
//   - Pietowski, Vien and Phan (2019), doi:10.4108/eai.24-10-2019.161367,
//     equations 13 and 14, whose blocking is Full here.
func FrameMixture(ctx context.Context, classes []Stream, maxStates int, model func(*Traffic) (Outcome, error)) (Outcome, error) {
	if len(classes) == 0 {
		return Outcome{}, errors.New("there are no classes")
	}
	for k, class := range classes {
		if err := class.check(len(classes[0].Size)); err != nil {
			return Outcome{}, fmt.Errorf("class %d: %w", k+1, err)
		}
	}
	periods, err := rateCombinations(classes, maxStates/10)
	if err != nil {
		return Outcome{}, err
	}
	mixture := newOutcome(len(classes))
	mixture.Full, mixture.Power = known(0), known(0)
	loads := make([]Class, len(classes))
	for i, weight := range weighPeriods(periods) {
		if err := ctx.Err(); err != nil {
			return Outcome{}, err
		}
		for k, class := range classes {
			loads[k] = Class{Size: class.Size, Load: periods[i].rates[k] * class.MeanService}
		}
		traffic, err := NewTraffic(loads, maxStates)
		if err != nil {
			return Outcome{}, err
		}
		traffic.sharedBy = len(periods)
		outcome, err := model(traffic)
		if err != nil {
			return Outcome{}, err
		}
		mixture.blend(outcome, weight, i == 0)
	}
	for k := range classes {
		mixture.set(k, mixture.Blocking[k], mixture.Admitted[k])
	}
	return mixture, nil
}

// blend adds one period's outcome to a mixture.
func (o *Outcome) blend(period Outcome, weight periodWeight, first bool) {
	for k, share := range weight.jobs {
		o.Blocking[k] += share * period.Blocking[k]
		o.Admitted[k] += share * period.Admitted[k]
	}
	add := func(sum *Measure, m Measure) {
		if sum.Value += weight.time * m.Value; !sum.Known || !m.Known {
			*sum = Measure{}
		}
	}
	add(&o.Full, period.Full)
	add(&o.Power, period.Power)
	if first {
		for _, server := range period.Servers {
			o.Servers = append(o.Servers, ServerOutcome{Count: server.Count, Full: known(0), Power: known(0)})
		}
	}
	if !slices.EqualFunc(o.Servers, period.Servers, func(a, b ServerOutcome) bool { return a.Count == b.Count }) {
		o.Servers = nil
	}
	for s := range o.Servers {
		o.Servers[s].Utilization += weight.time * period.Servers[s].Utilization
		add(&o.Servers[s].Full, period.Servers[s].Full)
		add(&o.Servers[s].Power, period.Servers[s].Power)
	}
}

// rateCombinations returns each set of rates that occurs, once, with a length in
// proportion to its share of the time.
func rateCombinations(classes []Stream, most int) ([]ratePeriod, error) {
	sets, err := setsInStep(classes)
	if err != nil {
		return nil, err
	}
	combined := []ratePeriod{{length: 1, rates: make([]float64, len(classes))}}
	for _, set := range sets {
		periods := mergeEqualPeriods(set.periods)
		if count := len(combined) * len(periods); count > max(most, 1) {
			return nil, fmt.Errorf("%w: its frames make %d sets of rates or more, each of which counts as ten states", ErrTooLarge, count)
		}
		var next []ratePeriod
		for i, weight := range weighPeriods(periods) {
			for _, before := range combined {
				rates := slices.Clone(before.rates)
				for j, k := range set.classes {
					rates[k] = periods[i].rates[j]
				}
				next = append(next, ratePeriod{before.length * weight.time, rates})
			}
		}
		combined = next
	}
	return combined, nil
}

// steppedSet is some classes whose frames repeat together, and their periods.
type steppedSet struct {
	classes []int
	streams []Stream
	periods []ratePeriod
}

// setsInStep puts each class in the first set with which it has a common cycle.
func setsInStep(classes []Stream) ([]steppedSet, error) {
	if periods, err := commonCycle(classes); !errors.Is(err, ErrNoCommonCycle) {
		all := steppedSet{periods: periods}
		for k := range classes {
			all.classes = append(all.classes, k)
		}
		return []steppedSet{all}, err
	}
	sets := make([]steppedSet, len(classes))
	for k, class := range classes {
		for i, set := range sets {
			streams := append(slices.Clip(set.streams), class)
			if periods, err := commonCycle(streams); err == nil {
				sets[i] = steppedSet{append(set.classes, k), streams, periods}
				break
			}
		}
	}
	return slices.DeleteFunc(sets, func(set steppedSet) bool { return set.classes == nil }), nil
}

func mergeEqualPeriods(periods []ratePeriod) []ratePeriod {
	slices.SortStableFunc(periods, func(a, b ratePeriod) int { return slices.Compare(a.rates, b.rates) })
	merged := periods[:1]
	for _, next := range periods[1:] {
		if last := &merged[len(merged)-1]; slices.Equal(last.rates, next.rates) {
			last.length += next.length
		} else {
			merged = append(merged, next)
		}
	}
	return merged
}
