// Package keyorder keeps servers in the order of a key that changes with their
// room, and finds the first in that order that has room for a job.
package keyorder

import (
	"github.com/losslab/losslab/policies/internal/share"
	"github.com/losslab/losslab/sim"
)

// Key gives a server's place in the order. It must be a pure function.
type Key func(capacity, room []int64) share.Share

// NewIndex returns the policy that takes, of the servers with room, the one
// with the least key, and of equals the lowest-numbered.
func NewIndex(servers *sim.Servers, key Key) sim.Policy {
	if index := newStateIndex(servers, key); index != nil {
		return index
	}
	if index := newHeapIndex(servers, key); index != nil {
		return index
	}
	return newTreeIndex(servers, key)
}

// Each index answers by the servers' room alone, so it is a [sim.Rewinder] with nothing to save.

func (*stateIndex) Save(int)    {}
func (*stateIndex) Restore(int) {}
func (*heapIndex) Save(int)     {}
func (*heapIndex) Restore(int)  {}
func (*treeIndex) Save(int)     {}
func (*treeIndex) Restore(int)  {}
