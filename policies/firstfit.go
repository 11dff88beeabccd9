package policies

import (
	"github.com/losslab/losslab/policies/internal/fitindex"
	"github.com/losslab/losslab/sim"
)

// FirstFit puts a job on the lowest-numbered server that has room for it, and
// loses the job if there is none.
func FirstFit(servers *sim.Servers) sim.Policy {
	if servers.Len() == 1 && servers.Resources() == 1 {
		o := &onlyServer{room: &servers.Rooms()[0]}
		for kind := range int32(servers.Kinds()) {
			o.sizes = append(o.sizes, servers.Size(kind)[0])
		}
		return o
	}
	return fitindex.NewIndex(servers)
}

// onlyServer is first fit on one server of one resource, which needs no index to be kept.
type onlyServer struct {
	room  *int64
	sizes []int64 // of each kind
}

func (o *onlyServer) Place(job sim.Job) int {
	if o.sizes[job.Kind] <= *o.room {
		return 0
	}
	return sim.Lost
}

func (*onlyServer) Save(int)    {}
func (*onlyServer) Restore(int) {}
