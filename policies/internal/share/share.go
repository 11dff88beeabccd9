// Package share does exact arithmetic on amounts of resources, so that 1 of 3 ties
// with 2 of 6, and two amounts that differ in their 18th digit do not.
package share

import "math/bits"

// Share is Part/Whole. Whole is positive.
type Share struct{ Part, Whole uint64 }

// Zero is the share of nothing.
var Zero = Share{0, 1}

// Less reports whether s is below t.
func (s Share) Less(t Share) bool { return s.Below(t, 0) == 1 }

// Below is 1 if s is below t, 0 if it is above, and tie (0 or 1) if they are
// equal. It has no branch, for loops whose comparisons cannot be predicted.
func (s Share) Below(t Share, tie uint64) uint64 {
	sHigh, sLow := bits.Mul64(s.Part, t.Whole)
	tHigh, tLow := bits.Mul64(t.Part, s.Whole)
	_, borrow := bits.Sub64(sLow, tLow, tie)
	_, borrow = bits.Sub64(sHigh, tHigh, borrow)
	return borrow
}

// Compare is -1, 0 or 1 as s is below, equal to or above t.
func (s Share) Compare(t Share) int { return int(t.Below(s, 0)) - int(s.Below(t, 0)) }

// Utilization is the highest share in use of any resource that a server has.
func Utilization(capacity, room []int64) Share {
	highest := Share{uint64(capacity[0] - room[0]), uint64(max(capacity[0], 1))}
	for r := 1; r < len(capacity); r++ {
		if used := (Share{uint64(capacity[r] - room[r]), uint64(capacity[r])}); highest.Less(used) {
			highest = used
		}
	}
	return highest
}

// Highest is the highest share of any resource that some amounts are of a capacity.
func Highest(amounts, capacity []int64) Share {
	highest := Zero
	for r, amount := range amounts {
		if part := (Share{uint64(amount), uint64(capacity[r])}); highest.Less(part) {
			highest = part
		}
	}
	return highest
}

// Fits reports whether a size is within some room in every resource.
func Fits(size, room []int64) bool {
	for r, need := range size {
		if need > room[r] {
			return false
		}
	}
	return true
}
