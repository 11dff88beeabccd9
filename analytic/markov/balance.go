package markov

// balance holds the balance equations of an irreducible chain: for each state,
// the transitions into it and the total rate out of it.
type balance struct {
	// The transitions into state i are first[i] to first[i+1].
	first []int32
	from  []int32
	rate  []float64
	exit  []float64
}

// balance gives the equations of some of the chain's states, numbered afresh in
// the order given. No transition may lead out of them.
func (c *Chain) balance(states []int32) *balance {
	number := make([]int32, c.States())
	for i, state := range states {
		number[state] = int32(i)
	}
	b := &balance{first: make([]int32, len(states)+1), exit: make([]float64, len(states))}
	fastest := 0.0
	for _, state := range states {
		to, rate := c.exits(int(state))
		for e, target := range to {
			b.first[number[target]+1]++
			if rate[e] > fastest {
				fastest = rate[e]
			}
		}
	}
	for i := range states {
		b.first[i+1] += b.first[i]
	}
	b.from = make([]int32, b.first[len(states)])
	b.rate = make([]float64, len(b.from))
	next := append([]int32(nil), b.first...)
	for i, state := range states {
		to, rate := c.exits(int(state))
		for e, target := range to {
			slot := &next[number[target]]
			// The unit of time is free: this one keeps the flows within range.
			b.from[*slot], b.rate[*slot] = int32(i), rate[e]/fastest
			b.exit[i] += b.rate[*slot]
			*slot++
		}
	}
	return b
}

func (b *balance) states() int { return len(b.exit) }

// entries are the transitions into a state.
func (b *balance) entries(state int) (from []int32, rate []float64) {
	lo, hi := b.first[state], b.first[state+1]
	return b.from[lo:hi], b.rate[lo:hi]
}

// inflow is the flow of probability into a state under the distribution x.
func (b *balance) inflow(x []float64, state int) float64 {
	flow := 0.0
	from, rate := b.entries(state)
	for e, source := range from {
		flow += x[source] * rate[e]
	}
	return flow
}

// sweepUp is a Gauss-Seidel sweep: it balances each state in turn, first to last.
// The reciprocal keeps the division off the path from one state to the next.
func (b *balance) sweepUp(x []float64) {
	for i, exit := range b.exit {
		x[i] = floored(b.inflow(x, i) * (1 / exit))
	}
}

// sweepDown is sweepUp from last to first.
func (b *balance) sweepDown(x []float64) {
	for i := len(x) - 1; i >= 0; i-- {
		x[i] = floored(b.inflow(x, i) * (1 / b.exit[i]))
	}
}

// overshoot is sweepUp with each step stretched, which is successive
// over-relaxation. It is faster on most chains, and diverges on some.
func (b *balance) overshoot(x []float64) {
	const stretch = 1.35
	for i, exit := range b.exit {
		balanced := b.inflow(x, i) * (1 / exit)
		p := stretch*balanced - (stretch-1)*x[i]
		if p < balanced/4 {
			p = balanced / 4
		}
		x[i] = floored(p)
	}
}

// floored is max(p, floor), without the built-in's slow care for NaN and -0.
func floored(p float64) float64 {
	if p < floor {
		return floor
	}
	return p
}
