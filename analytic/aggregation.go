package analytic

import (
	"fmt"
	"math"
)

// Aggregation estimates blocking by merging the classes into one, whose size is
// their mean by arrival rate. That one is an [ErlangB] system. A class then loses
// in proportion to its size, and at most all its jobs; with several resources,
// the size that counts is in the one of which the mean job takes the greatest
// share.
//
// It is exact if the classes have one size, and costs one [ErlangB].
//
// References:
//   - Ezhilchelvan and Mitrani (2017), doi:10.1016/j.simpat.2017.03.011,
//     equations 20 to 22.
func (t *Traffic) Aggregation(fleet []Group, rates []float64) (Outcome, error) {
	if err := t.checkFleet(fleet); err != nil {
		return Outcome{}, err
	}
	mean, err := t.meanSize(rates)
	if err != nil {
		return Outcome{}, err
	}
	var trunks, load float64
	for _, group := range fleet {
		each := unlimited
		for r, amount := range mean {
			if amount > 0 {
				// A mean that divides the capacity must not lose a slot to rounding.
				each = min(each, math.Floor(float64(group.Capacity[r])/amount*(1+1e-14)))
			}
		}
		trunks += float64(group.Count) * each
	}
	for _, class := range t.classes {
		load += class.Load
	}
	scarcest, least := 0, math.Inf(1)
	for r, amount := range mean {
		if amount > 0 && fleetCapacity(r, fleet)/amount < least {
			scarcest, least = r, fleetCapacity(r, fleet)/amount
		}
	}
	lost, outcome := erlangLoss(trunks, load), newOutcome(len(t.classes))
	for k, class := range t.classes {
		if size := float64(class.Size[scarcest]); size > 0 && mean[scarcest] > 0 {
			outcome.Blocking[k] = min(lost*size/mean[scarcest], 1)
		}
		outcome.Admitted[k] = 1 - outcome.Blocking[k]
	}
	return outcome, nil
}

func (t *Traffic) meanSize(rates []float64) ([]float64, error) {
	if len(rates) != len(t.classes) {
		return nil, fmt.Errorf("there are %d arrival rates for %d classes", len(rates), len(t.classes))
	}
	total := 0.0
	for _, rate := range rates {
		if err := checkAmount("an arrival rate", rate); err != nil {
			return nil, err
		}
		total += rate
	}
	if total == 0 || math.IsInf(total, 1) {
		return nil, fmt.Errorf("the arrival rates add up to %g; that must be finite and above 0", total)
	}
	mean := make([]float64, t.resources())
	for k, class := range t.classes {
		for r, amount := range class.Size {
			mean[r] += rates[k] / total * float64(amount)
		}
	}
	return mean, nil
}
