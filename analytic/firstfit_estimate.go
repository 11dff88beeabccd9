package analytic

import (
	"context"
	"errors"
	"slices"
	"sync"
)

// FirstFitEstimate estimates the blocking of first fit as the greater, class by
// class, of two estimates that tend to be low. One is [Traffic.Pooled]. The other
// offers each server what the one before it lost, as if that were Poisson.
//
// It is exact for one server. It costs one [Traffic.ProductForm] for each server
// that any traffic reaches, shared between fleets that differ only in the count
// of their last group.
//
// References:
//   - Ezhilchelvan and Mitrani (2017), doi:10.1016/j.simpat.2017.03.011,
//     equations 12 to 15.
func (t *Traffic) FirstFitEstimate(ctx context.Context, fleet []Group) (Outcome, error) {
	outcome, err := t.Pooled(ctx, fleet)
	if err != nil {
		return Outcome{}, err
	}
	overflow, err := t.cascade(fleet).after(ctx, fleetSize(fleet))
	if err != nil {
		return Outcome{}, err
	}
	for k := range t.classes {
		outcome.Blocking[k] = max(outcome.Blocking[k], overflow.Blocking[k])
		outcome.Admitted[k] = min(outcome.Admitted[k], overflow.Admitted[k])
	}
	outcome.Full = Measure{}
	return outcome, nil
}

// cascade is a row of servers, each offered what the one before it lost. Its
// last group goes on for ever.
type cascade struct {
	traffic *Traffic
	fleet   []Group

	mu sync.Mutex
	// shares holds, after 0, 1, 2, ... servers, each class's share still
	// unplaced and then each class's share placed.
	shares []float64
	// settled says that further servers change nothing.
	settled bool
	budget  *budget
	// tooLarge is the error at the server where the budget ran out.
	tooLarge error
}

const (
	// keptCascades bounds the memory of fleets that have nothing in common.
	keptCascades = 4
	// serverSteps is the work of setting up one server, whatever its size.
	serverSteps = 500
)

// cascade returns the cascade that starts with the fleet.
func (t *Traffic) cascade(fleet []Group) *cascade {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, c := range t.cascades {
		if c.startsWith(fleet) {
			return c
		}
	}
	c := &cascade{traffic: t, budget: t.newBudget()}
	for _, group := range fleet {
		c.fleet = append(c.fleet, Group{Count: group.Count, Capacity: slices.Clone(group.Capacity)})
	}
	none := t.allLost()
	c.shares = slices.Concat(none.Blocking, none.Admitted)
	t.cascades = append(t.cascades[max(0, len(t.cascades)+1-keptCascades):], c)
	return c
}

func (c *cascade) startsWith(fleet []Group) bool {
	if len(fleet) != len(c.fleet) {
		return false
	}
	for g, group := range fleet {
		if !slices.Equal(group.Capacity, c.fleet[g].Capacity) || g < len(fleet)-1 && group.Count != c.fleet[g].Count {
			return false
		}
	}
	return true
}

// after returns the outcome of the first servers, which must not be changed.
func (c *cascade) after(ctx context.Context, servers int) (Outcome, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for c.solved() < servers && !c.settled {
		if c.tooLarge != nil {
			return Outcome{}, c.tooLarge
		}
		if err := c.addServer(ctx); errors.Is(err, ErrTooLarge) {
			c.tooLarge = err
		} else if err != nil {
			return Outcome{}, err
		}
	}
	return c.row(min(servers, c.solved())), nil
}

func (c *cascade) solved() int { return len(c.shares)/(2*len(c.traffic.classes)) - 1 }

func (c *cascade) row(servers int) Outcome {
	classes := len(c.traffic.classes)
	row := c.shares[2*classes*servers:]
	return Outcome{Blocking: row[:classes], Admitted: row[classes : 2*classes]}
}

func (c *cascade) addServer(ctx context.Context) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	before, g := c.row(c.solved()), 0
	for passed := c.solved(); g < len(c.fleet)-1 && passed >= c.fleet[g].Count; g++ {
		passed -= c.fleet[g].Count
	}
	// Work that is cancelled is not charged.
	b := *c.budget
	if err := b.spend(serverSteps + 20*float64(len(before.Blocking))); err != nil {
		return err
	}
	offered := c.traffic.thinned(func(k int) float64 { return before.Blocking[k] })
	next, err := offered.solveServer(ctx, Group{Count: 1, Capacity: c.fleet[g].Capacity}, &b)
	if err != nil {
		return err
	}
	for k, unplaced := range before.Blocking {
		next.Blocking[k] *= unplaced
		next.Admitted[k] = min(before.Admitted[k]+unplaced*next.Admitted[k], 1)
	}
	*c.budget = b
	c.settled = g == len(c.fleet)-1 && slices.Equal(next.Blocking, before.Blocking) && slices.Equal(next.Admitted, before.Admitted)
	c.shares = append(append(c.shares, next.Blocking...), next.Admitted...)
	return nil
}
