package ordered

import (
	"math/bits"
	"slices"

	"github.com/losslab/losslab/policies/internal/share"
	"github.com/losslab/losslab/sim"
)

// census numbers the states that servers can be in. A state is a shape, which is
// one of the different capacities, and a room that some jobs leave on it.
type census struct {
	capacities [][]int64 // of each shape
	shapeOf    []uint16  // each group
	states     []state
	// slots is a hash table of the states, counted from 1. It is mostly empty, so
	// that a search seldom takes a second step, and is quicker than a map.
	slots []uint16
	shift uint
}

type state struct {
	shape uint16
	room  []int64
}

// takeCensus returns nil if there are more states than the limit.
func takeCensus(servers *sim.Servers, limit int) *census {
	c := &census{}
	c.rehash()
	for _, group := range servers.Groups() {
		shape := slices.IndexFunc(c.capacities, func(known []int64) bool { return slices.Equal(known, group.Capacity) })
		if shape < 0 {
			shape, c.capacities = len(c.capacities), append(c.capacities, group.Capacity)
			if c.add(uint16(shape), group.Capacity); len(c.states) > limit {
				return nil
			}
		}
		c.shapeOf = append(c.shapeOf, uint16(shape))
	}
	left := make([]int64, servers.Resources())
	for visited := 0; visited != len(c.states); visited++ { // It grows meanwhile.
		from := c.states[visited]
		for kind := range int32(servers.Kinds()) {
			if !share.Fits(servers.Size(kind), from.room) {
				continue
			}
			for r, need := range servers.Size(kind) {
				left[r] = from.room[r] - need
			}
			if c.add(from.shape, left); len(c.states) > limit {
				return nil
			}
		}
	}
	return c
}

// add notes a state, unless it is known.
func (c *census) add(shape uint16, room []int64) {
	slot := c.slot(shape, room)
	if *slot != 0 {
		return
	}
	c.states = append(c.states, state{shape, slices.Clone(room)})
	if *slot = uint16(len(c.states)); 8*len(c.states) > len(c.slots) {
		c.rehash()
	}
}

// rehash makes the table anew for the states, in their present order.
func (c *census) rehash() {
	width := bits.Len(uint(len(c.states))) + 4
	c.slots, c.shift = make([]uint16, 1<<width), uint(64-width)
	for i, s := range c.states {
		*c.slot(s.shape, s.room) = uint16(i + 1)
	}
}

// find returns the index of a known state.
func (c *census) find(shape uint16, room []int64) int { return int(*c.slot(shape, room)) - 1 }

// slot returns the slot that holds a state, or else the empty one where it belongs.
func (c *census) slot(shape uint16, room []int64) *uint16 {
	const goldenRatio = 0x9e3779b97f4a7c15
	hash := uint64(shape)
	for _, free := range room {
		hash = (bits.RotateLeft64(hash, 32) + uint64(free)) * goldenRatio
	}
	for i := int(hash >> (c.shift % 64)); ; i = (i + 1) & (len(c.slots) - 1) {
		slot := &c.slots[i]
		if *slot == 0 || c.states[*slot-1].shape == shape && slices.Equal(c.states[*slot-1].room, room) {
			return slot
		}
	}
}
