// Package markov solves sparse continuous-time Markov chains: for the
// stationary distribution, for the distribution after a given time, and for the
// steady cycle of a chain whose rates repeat.
//
// Every probability above [Negligible] is accurate relative to its own size, to
// eight digits or more. A solver that cannot get there returns
// [ErrNotConverged], not its last guess.
package markov

import (
	"errors"
	"fmt"
	"math"
)

// Negligible is the probability below which a result may be given as zero.
const Negligible = 1e-250

// floor is where the iterations cut probabilities off. It is far enough below
// Negligible to leave those above it alone, and far enough above the subnormal
// numbers, which are slow.
const floor = 1e-280

var (
	// ErrNotConverged is the error of an iteration that ran out of its budget.
	ErrNotConverged = errors.New("markov: the solution did not converge")
	// ErrReducible is the error of a chain that can leave state 0 for ever.
	ErrReducible = errors.New("markov: some state does not lead back to state 0")
)

// Chain is a continuous-time Markov chain, with states counted from 0. It does
// not change once built, so goroutines may share it.
type Chain struct {
	// The transitions out of state i are first[i] to first[i+1].
	first []int32
	to    []int32
	rate  []float64
}

// New builds a chain. It calls transitions once for each state, in order, which
// calls add for each way out of it. Repeated transitions add up; those of rate
// zero and those from a state to itself are dropped.
//
// The solvers are fastest when neighbouring states have close numbers.
func New(states int, transitions func(from int, add func(to int, rate float64))) (*Chain, error) {
	if states < 1 || states >= math.MaxInt32 {
		return nil, fmt.Errorf("markov: cannot make a chain of %d states", states)
	}
	c := &Chain{first: make([]int32, states+1)}
	var from int
	var err error
	add := func(to int, rate float64) {
		switch {
		case to < 0 || to >= states:
			err = fmt.Errorf("markov: state %d leads to %d, which is not among the %d states", from, to, states)
		case !(rate >= 0) || math.IsInf(rate, 0):
			err = fmt.Errorf("markov: the rate from state %d to %d is %v; it must be finite and not negative", from, to, rate)
		case len(c.to) == math.MaxInt32:
			err = errors.New("markov: the chain has too many transitions")
		case rate > 0 && to != from:
			if len(c.to) == cap(c.to) {
				c.grow(from)
			}
			c.to, c.rate = append(c.to, int32(to)), append(c.rate, rate)
		}
	}
	for from = 0; from < states && err == nil; from++ {
		transitions(from, add)
		c.first[from+1] = int32(len(c.to))
	}
	if err != nil {
		return nil, err
	}
	return c, nil
}

// grow makes room for as many transitions as the states built so far foretell,
// which spares most of the copying that append would do.
func (c *Chain) grow(built int) {
	have := float64(len(c.to))
	foretold := 1.25 * have / float64(built+1) * float64(c.States())
	size := int(min(max(foretold, 2*have), 16*have, math.MaxInt32-64)) + 64
	c.to = append(make([]int32, 0, size), c.to...)
	c.rate = append(make([]float64, 0, size), c.rate...)
}

// States is the number of states.
func (c *Chain) States() int { return len(c.first) - 1 }

// exits are the transitions out of a state.
func (c *Chain) exits(state int) (to []int32, rate []float64) {
	lo, hi := c.first[state], c.first[state+1]
	return c.to[lo:hi], c.rate[lo:hi]
}

// reachable lists, in order, the states that state 0 leads to.
func (c *Chain) reachable() []int32 {
	seen := flood(c.first, c.to)
	states := make([]int32, 0, len(seen))
	for state, ok := range seen {
		if ok {
			states = append(states, int32(state))
		}
	}
	return states
}

// flood marks the nodes of a graph that can be reached from node 0. The
// neighbours of node i are next[first[i]:first[i+1]].
func flood(first, next []int32) []bool {
	seen := make([]bool, len(first)-1)
	seen[0] = true
	for queue := make([]int32, 1, len(seen)); len(queue) > 0; queue = queue[1:] {
		for _, node := range next[first[queue[0]]:first[queue[0]+1]] {
			if !seen[node] {
				seen[node] = true
				queue = append(queue, node)
			}
		}
	}
	return seen
}

// normalize scales x to a sum of 1.
func normalize(x []float64) {
	total := 0.0
	for _, p := range x {
		total += p
	}
	scale := 1 / total
	for i := range x {
		x[i] *= scale
	}
}

// distance is the largest relative difference between two distributions, from 0
// to 1. Negligible probabilities hardly count. It is NaN if any entry is.
func distance(x, y []float64) float64 {
	worst := 0.0
	for i, p := range x {
		gap, size := math.Abs(p-y[i]), p+y[i]+Negligible
		if gap > worst*size {
			worst = gap / size
		} else if math.IsNaN(gap * size) {
			return math.NaN()
		}
	}
	return worst
}
