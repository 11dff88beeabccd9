package share

import (
	"math/bits"

	"github.com/losslab/losslab/sim"
)

// Largest is the largest capacity of any server, for each resource. It is the
// measure by which amounts of different resources are compared.
func Largest(servers *sim.Servers) []int64 {
	largest := make([]int64, servers.Resources())
	for _, group := range servers.Groups() {
		for r, amount := range group.Capacity {
			if group.Count > 0 {
				largest[r] = max(largest[r], amount)
			}
		}
	}
	return largest
}

// GCD is the greatest common divisor of two amounts, or 0 if both are 0.
func GCD(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// Scale is amount*by/over rounded down, and the remainder. The product may
// pass 64 bits, but the result must not.
func Scale(amount, by, over int64) (scaled, remainder int64) {
	high, low := bits.Mul64(uint64(amount), uint64(by))
	quotient, rest := bits.Div64(high, low, uint64(over))
	return int64(quotient), int64(rest)
}
