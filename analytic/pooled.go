package analytic

import (
	"context"
	"slices"
)

// Pooled estimates a fleet by the [Traffic.ProductForm] of one server with all
// its capacity, and gives Blocking and Full. It knows nothing of the room that
// is wasted between servers, so it tends to admit too many large jobs, even
// those that are too large for any one server.
//
// With one resource, every fleet shares one Kaufman-Roberts table, and a
// further one costs O(sum of the sizes).
//
// References:
//   - Ezhilchelvan and Mitrani (2017), doi:10.1016/j.simpat.2017.03.011,
//     equation 12.
func (t *Traffic) Pooled(ctx context.Context, fleet []Group) (Outcome, error) {
	if err := t.checkFleet(fleet); err != nil {
		return Outcome{}, err
	}
	t, fleet = t.inRange(fleet)
	pool := Group{Count: 1, Capacity: make([]int64, t.resources())}
	for _, group := range fleet {
		for r, amount := range group.Capacity {
			var err error
			if pool.Capacity[r], err = addProduct(pool.Capacity[r], int64(group.Count), amount); err != nil {
				return Outcome{}, err
			}
		}
	}
	outcome, err := t.solveServer(ctx, pool, t.newBudget())
	outcome.Power, outcome.Servers = Measure{}, nil
	return outcome, err
}

// inRange returns the same system, in the coarsest units that keep its amounts
// whole if a total capacity is near overflow.
func (t *Traffic) inRange(fleet []Group) (*Traffic, []Group) {
	for r := range t.resources() {
		if fleetCapacity(r, fleet) < 1<<62 {
			continue
		}
		t, fleet = t.thinned(func(int) float64 { return 1 }), slices.Clone(fleet)
		var amounts []*[]int64
		for k := range t.classes {
			amounts = append(amounts, &t.classes[k].Size)
		}
		for g := range fleet {
			amounts = append(amounts, &fleet[g].Capacity)
		}
		var unit int64
		for _, amount := range amounts {
			unit = gcd(unit, (*amount)[r])
		}
		for _, amount := range amounts {
			*amount = slices.Clone(*amount)
			(*amount)[r] /= unit
		}
	}
	return t, fleet
}
