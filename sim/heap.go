package sim

import (
	"math"
	"math/bits"
)

// departure is a running job. Read as one 128-bit number, it sorts by time,
// then holder, then kind, so equal times have an order that no queue can change.
type departure struct {
	when uint64 // see timeBits
	what uint64 // holder<<32 | kind
}

// newDeparture takes the job's server as holder, or its ID under a [Migrator].
func newDeparture(time float64, holder, kind int32) departure {
	return departure{timeBits(time), uint64(holder)<<32 | uint64(kind)}
}

// timeBits maps times to integers in the same order. It drops the sign of -0.
func timeBits(time float64) uint64 { return math.Float64bits(time) &^ (1 << 63) }

func (d departure) time() float64 { return math.Float64frombits(d.when) }
func (d departure) holder() int32 { return int32(d.what >> 32) }
func (d departure) kind() int32   { return int32(d.what) }

// precedes is 1 if d leaves before e, and else 0. It has no branch to mispredict.
func (d departure) precedes(e departure) int {
	_, borrow := bits.Sub64(d.what, e.what, 0)
	_, borrow = bits.Sub64(d.when, e.when, borrow)
	return int(borrow)
}

// heap is a 4-ary min-heap.
type heap []departure

func (h heap) first() uint64 {
	if len(h) == 0 {
		return never
	}
	return h[0].when
}

func (h *heap) push(d departure) {
	*h = append(*h, d)
	h.rise(len(*h)-1, d)
}

func (h heap) rise(i int, d departure) {
	for i > 0 {
		parent := (i - 1) / 4
		if d.precedes(h[parent]) == 0 {
			break
		}
		h[i], i = h[parent], parent
	}
	h[i] = d
}

// pop sinks the hole at the root to a leaf, and lets the last element rise from
// there: it seldom rises far, so this saves a comparison at each level.
func (h *heap) pop() departure {
	all := *h
	n := len(all) - 1
	first, last := all[0], all[n]
	i := 0
	for child := 1; child < n; child = 4*i + 1 {
		least := child
		if child+4 <= n {
			c := (*[4]departure)(all[child:])
			a, b := c[1].precedes(c[0]), 2+c[3].precedes(c[2])
			least += a + (b-a)&-c[b&3].precedes(c[a&3])
		} else {
			for j := child + 1; j < n; j++ {
				least += (j - least) & -all[j].precedes(all[least])
			}
		}
		all[i], i = all[least], least
	}
	all.rise(i, last)
	*h = all[:n]
	return first
}
