package packing

import "github.com/losslab/losslab/sim"

// Packer keeps the jobs of a roster packed by first fit decreasing. It is given
// neither [TooBig] nor [Sizes.Zero].
type Packer interface {
	// Add makes room for one more job and returns its server, or returns
	// [sim.Lost] and changes nothing if the jobs would not pack.
	Add(size Size) int
	// Remove packs the jobs again, if they pack, after one has left a server
	// and the roster.
	Remove(size Size, server int)
	// Rewinder leaves out the roster.
	sim.Rewinder
}

// NewPacker returns the fastest packer for these servers, which are empty.
func NewPacker(servers *sim.Servers, sizes *Sizes, roster *Roster) Packer {
	if packer := newDivisiblePacker(servers, sizes, roster); packer != nil {
		return packer
	}
	return newGeneralPacker(servers, sizes, roster)
}
