package policies

import (
	"fmt"

	"github.com/losslab/losslab/policies/internal/fitindex"
	"github.com/losslab/losslab/sim"
)

// Dedicated gives each class servers of its own, and puts a job on the first
// of its class's servers that has room. With a [sim.Queue], each class has its own.
//
// References:
//   - Ezhilchelvan and Mitrani 2017, doi:10.1016/j.simpat.2017.03.011.
type Dedicated struct {
	// Servers holds the number of servers of each class. The first class has
	// the first servers, and so on. Any that are left over stay empty.
	Servers []int
}

// New makes the policy for these servers.
func (d Dedicated) New(servers *sim.Servers) sim.Policy {
	bounds := make([]int, len(d.Servers)+1)
	for class, count := range d.Servers {
		if count < 0 || count > servers.Len()-bounds[class] {
			return refuse(servers, fmt.Errorf("dedicated: cannot divide %d servers as %v", servers.Len(), d.Servers))
		}
		bounds[class+1] = bounds[class] + count
	}
	if classes := classCount(servers); classes > len(d.Servers) {
		return refuse(servers, fmt.Errorf("dedicated: %d numbers of servers for %d classes", len(d.Servers), classes))
	}
	return &dedicated{Index: fitindex.NewIndex(servers), servers: servers, bounds: bounds}
}

type dedicated struct {
	fitindex.Index
	servers *sim.Servers
	bounds  []int // class c has the servers from bounds[c] to bounds[c+1]
}

func (d *dedicated) Place(job sim.Job) int {
	class := d.servers.Class(job.Kind)
	return d.First(job.Kind, d.bounds[class], d.bounds[class+1])
}

func (d *dedicated) Route(job sim.Job) (from, to int) {
	class := d.servers.Class(job.Kind)
	return d.bounds[class], d.bounds[class+1]
}

func (*dedicated) Save(int)    {}
func (*dedicated) Restore(int) {}
