package policies

import (
	"errors"

	"github.com/losslab/losslab/policies/internal/packing"
	"github.com/losslab/losslab/sim"
)

// FFD keeps the jobs packed by first fit decreasing: from the largest to the
// smallest, each on the first server with room. It admits a job if those present
// and the new one pack. At every arrival and departure it makes the fewest moves
// that turn the old packing into the new; jobs of one size are interchangeable.
//
// Fewer jobs can need more servers. If those that a departure leaves do not
// pack, they stay where they are until an event after which they do.
//
// With several resources, sizes are ordered by their highest share of the
// largest capacity of a resource, then by the sum of those shares, then by the
// first kind that has them.
//
// An event costs time in proportion to its moves and to the number of different
// sizes present, whatever the number of servers.
//
// References:
//   - Ezhilchelvan and Mitrani 2017, doi:10.1016/j.simpat.2017.03.011.
func FFD(servers *sim.Servers) sim.Policy {
	if backfillsEasily(servers) {
		return refuse(servers, errors.New("ffd: it repacks at every event, so easy backfilling cannot keep room on a server"))
	}
	sizes := packing.NewSizes(servers)
	roster := packing.NewRoster(servers, sizes)
	return &ffd{sizes: sizes, roster: roster, packer: packing.NewPacker(servers, sizes, roster)}
}

type ffd struct {
	sizes  *packing.Sizes
	roster *packing.Roster
	packer packing.Packer
}

func (f *ffd) Place(job sim.Job) int {
	switch size := f.sizes.Of(job.Kind); size {
	case packing.TooBig:
		return sim.Lost
	case f.sizes.Zero():
		return 0
	default:
		return f.packer.Add(size)
	}
}

func (f *ffd) Started(id sim.JobID, kind int32, server int) {
	if size := f.sizes.Of(kind); size != f.sizes.Zero() {
		f.roster.Add(id, size, server)
	}
}

func (f *ffd) Finished(id sim.JobID, kind int32, server int) {
	if size := f.sizes.Of(kind); size != f.sizes.Zero() {
		f.roster.Remove(id, size, server)
		f.packer.Remove(size, server)
	}
}

func (f *ffd) Save(slot int) {
	f.roster.Save(slot)
	f.packer.Save(slot)
}

func (f *ffd) Restore(slot int) {
	f.roster.Restore(slot)
	f.packer.Restore(slot)
}
