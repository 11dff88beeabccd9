// Package classorder is first fit in which each class has its own order of the servers.
package classorder

import (
	"slices"

	"github.com/losslab/losslab/policies/internal/bitsets"
	"github.com/losslab/losslab/policies/internal/fitindex"
	"github.com/losslab/losslab/sim"
)

// NewIndex returns the policy that gives a job the first server with room in its
// class's order. A server that is not in the order is never used. A nil order
// stands for all servers, by number.
//
// An event takes logarithmic time for each class that has an order. If the kinds
// of a class differ in size, a search also passes over the servers that have
// room only for smaller ones.
func NewIndex(servers *sim.Servers, orders [][]int32) sim.Policy {
	x := &index{servers: servers, listOf: slices.Repeat([]int{none}, len(orders))}
	for kind := range int32(servers.Kinds()) {
		class, size := servers.Class(kind), servers.Size(kind)
		switch {
		case orders[class] == nil && x.plain == nil:
			x.plain = fitindex.NewIndex(servers)
		case orders[class] == nil:
		case x.listOf[class] == none:
			x.listOf[class] = len(x.orders)
			x.orders, x.least = append(x.orders, orders[class]), append(x.least, size...)
		default:
			least := x.least[x.listOf[class]*len(size):]
			for r, need := range size {
				least[r] = min(least[r], need)
			}
		}
	}
	if len(x.orders) == 0 && x.plain != nil {
		return x.plain
	}
	x.open = bitsets.New(len(x.orders), servers.Len())
	x.entries = slices.Repeat([]entry{{place: none}}, servers.Len()*len(x.orders))
	for list, order := range x.orders {
		for place, server := range order {
			x.entries[int(server)*len(x.orders)+list].place = int32(place)
		}
	}
	for server := range servers.Len() {
		x.RoomChanged(server)
	}
	return x
}

const none = -1

// index has a list for each class with an order.
type index struct {
	servers *sim.Servers
	plain   fitindex.Index // for the other classes; nil if there is none
	listOf  []int          // of each class, or none
	orders  [][]int32      // of each list
	least   []int64        // the least that any of a list's kinds needs, at list*resources + resource
	// open holds, for each list, the places whose servers have room for least.
	open    bitsets.Family
	entries []entry // server*len(orders) + list
}

type entry struct {
	place int32 // in the order, or none
	open  bool
}

func (x *index) RoomChanged(server int) {
	if x.plain != nil {
		x.plain.RoomChanged(server)
	}
	room := x.servers.Room(server)
	entries := x.entries[server*len(x.orders):][:len(x.orders)]
	for list, e := range entries {
		short := int64(e.place) // negative if the server is out of reach, or lacks anything
		for r, free := range room {
			short |= free - x.least[list*len(room)+r]
		}
		if open := short >= 0; open != e.open {
			entries[list].open = open
			if open {
				x.open.Add(list, int(e.place))
			} else {
				x.open.Remove(list, int(e.place))
			}
		}
	}
}

func (x *index) Place(job sim.Job) int {
	list := x.listOf[x.servers.Class(job.Kind)]
	if list == none {
		return x.plain.Place(job)
	}
	for place := x.open.First(list); place != bitsets.None; place = x.open.Next(list, place+1) {
		if server := int(x.orders[list][place]); x.servers.Fits(job.Kind, server) {
			return server
		}
	}
	return sim.Lost
}

// Allows implements [sim.Selective].
func (x *index) Allows(kind int32, server int) bool {
	list := x.listOf[x.servers.Class(kind)]
	return list == none || x.entries[server*len(x.orders)+list].place != none
}

// The index answers by the servers' room alone, so it is a [sim.Rewinder] with nothing to save.

func (*index) Save(int)    {}
func (*index) Restore(int) {}
