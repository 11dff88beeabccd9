package analytic

import (
	"fmt"
	"math"
)

// UnitResource estimates blocking as if each unit of the one resource were asked
// for by itself. The fleet's units are then the trunks of an [ErlangB] system,
// and a job is admitted if all its units are, independently. The estimate
// depends on the unit: the finer that is, the higher. With several resources the
// error is [ErrNotApplicable]; see [Traffic.ErlangFixedPoint].
//
// It is exact if every size is 1, and costs one [ErlangB].
//
// References:
//   - Ezhilchelvan and Mitrani (2017), doi:10.1016/j.simpat.2017.03.011,
//     equations 23 to 25.
func (t *Traffic) UnitResource(fleet []Group) (Outcome, error) {
	if err := t.checkFleet(fleet); err != nil {
		return Outcome{}, err
	}
	if t.resources() > 1 {
		return Outcome{}, errSeveralResources
	}
	load := 0.0
	for _, class := range t.classes {
		load += class.Load * float64(class.Size[0])
	}
	return t.independentUnits([]float64{math.Log1p(1 / erlangOdds(fleetCapacity(0, fleet), load))}), nil
}

var errSeveralResources = fmt.Errorf("%w: there are several resources", ErrNotApplicable)

// independentUnits is the outcome if a unit of each resource r is granted with
// the probability exp(-hazards[r]).
func (t *Traffic) independentUnits(hazards []float64) Outcome {
	outcome := newOutcome(len(t.classes))
	for k, class := range t.classes {
		hazard := jobHazard(class.Size, hazards)
		outcome.Blocking[k], outcome.Admitted[k] = -math.Expm1(-hazard), math.Exp(-hazard)
	}
	return outcome
}

func jobHazard(size []int64, hazards []float64) float64 {
	sum := 0.0
	for r, amount := range size {
		if amount > 0 {
			sum += float64(amount) * hazards[r]
		}
	}
	return sum
}
