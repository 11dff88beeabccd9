// Package room finds servers that have room for a job, without a scan.
package room

import "github.com/losslab/losslab/sim"

// Index knows which servers have room for each kind of job. As a policy it is
// first fit. A policy that holds one must pass on every call of RoomChanged,
// and call it for both servers after a move of its own.
type Index interface {
	sim.Policy
	sim.Watcher
	// First returns the first server with room for the kind that is at or
	// after from and before to, or else [sim.Lost].
	First(kind int32, from, to int) int
}

// NewIndex returns the index that suits these servers and sizes best.
func NewIndex(servers *sim.Servers) Index {
	return newTree(servers)
}
