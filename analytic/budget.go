package analytic

import (
	"fmt"
	"math"
)

// A step of a one-dimensional recursion is far cheaper than a state of a
// lattice, so a limit on states allows a multiple of them.
const (
	// entriesPerState is the length of a recursion's table, for each state.
	entriesPerState = 20
	// stepsPerState is the number of multiplications, for each state.
	stepsPerState = 1000
)

// budget bounds the work of one solution. It counts steps and not time, so that
// a system is within it or past it on every machine.
type budget struct {
	states               int
	stepsPerState, spent float64
}

// spend reports an error once the steps add up to more than the budget.
func (b *budget) spend(steps float64) error {
	b.spent += steps
	if states := math.Ceil(b.spent / b.stepsPerState); states > float64(b.states) {
		return fmt.Errorf("%w: its work counts as %.7g states or more", ErrTooLarge, states)
	}
	return nil
}

// hold reports an error if so many states are more than the budget.
func (b *budget) hold(states float64) error {
	if states > float64(b.states) {
		return fmt.Errorf("%w: it has %.7g states or more", ErrTooLarge, states)
	}
	return nil
}

// cancelEvery is the number of states between two looks at a context.
const cancelEvery = 1 << 14
