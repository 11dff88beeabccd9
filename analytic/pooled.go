package analytic

import "context"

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
