package analytic

import "math"

// overflowPair is one node of an [OverflowTree]: the slots of its halves, and
// the load that it is offered.
type overflowPair struct{ left, right, load float64 }

// trunkGroup is an Erlang system under an offered load.
type trunkGroup struct{ offered, full, busy, idle float64 }

func offerTo(slots, load float64) trunkGroup {
	odds := erlangOdds(slots, load)
	g := trunkGroup{offered: load, full: 1 / (1 + odds), busy: min(slots, load/(1+1/odds))}
	g.idle = slots - g.busy
	if load > 2*slots {
		// The difference loses its digits in overload; the sum is over i idle slots.
		g.idle = 0
		for i, chance := 1.0, g.full; i <= slots && chance > 1e-20*g.idle; i++ {
			chance *= (slots - i + 1) / load
			g.idle += i * chance
		}
	}
	return g
}

// at solves the halves for a given split.
func (o overflowPair) at(split float64) (left, right trunkGroup) {
	excess := func(leftFull float64) float64 {
		right = offerTo(o.right, o.load*(1-split+split*leftFull))
		left = offerTo(o.left, o.load*(split+(1-split)*right.full))
		return left.full - leftFull
	}
	excess(unitRoot(excess))
	if o.left == o.right && split == 0.5 {
		return left, left // to the last bit, so that the caller sees the symmetry
	}
	return left, right
}

// adaptiveSplit finds the split that equals the left half's share of the idle
// slots. Plain iteration on it oscillates under heavy load.
func (o overflowPair) adaptiveSplit() float64 {
	if o.left == o.right {
		return 0.5
	}
	return unitRoot(func(split float64) float64 {
		left, right := o.at(split)
		if left.idle+right.idle == 0 {
			return o.left/(o.left+o.right) - split
		}
		return left.idle/(left.idle+right.idle) - split
	})
}

// unitRoot finds a root of f, given that f(0) >= 0 >= f(1), by false position
// with the Illinois correction. It bisects where that is slow, so it always
// converges.
func unitRoot(f func(float64) float64) float64 {
	const tolerance = 1e-14
	lo, hi := 0.0, 1.0
	above, below := f(lo), f(hi)
	switch {
	case above <= 0:
		return lo
	case below >= 0:
		return hi
	}
	moved := 0.0 // the sign of the latest value
	for step := 0; hi-lo > tolerance; step++ {
		x := lo + (hi-lo)*above/(above-below)
		if step >= 12 && step%2 == 0 {
			x = (lo + hi) / 2
		}
		value := f(x)
		switch {
		case math.Abs(value) <= tolerance/100:
			return x
		case value > 0:
			if moved > 0 {
				below /= 2
			}
			lo, above = x, value
		default:
			if moved < 0 {
				above /= 2
			}
			hi, below = x, value
		}
		moved = value
	}
	return (lo + hi) / 2
}
