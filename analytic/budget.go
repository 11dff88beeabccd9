package analytic

import "fmt"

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
	states int
	spent  float64
}

// spend reports an error once the steps add up to more than the budget.
func (b *budget) spend(steps float64) error {
	if b.spent += steps; b.spent > stepsPerState*float64(b.states) {
		return fmt.Errorf("%w: it takes %.3g steps or more", ErrTooLarge, b.spent)
	}
	return nil
}

// hold reports an error if so many states are more than the budget.
func (b *budget) hold(states float64) error {
	if states > float64(b.states) {
		return fmt.Errorf("%w: it has %.6g states or more", ErrTooLarge, states)
	}
	return nil
}

// cancelEvery is the number of states between two looks at a context.
const cancelEvery = 1 << 14
