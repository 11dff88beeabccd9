package policies

import (
	"github.com/losslab/losslab/policies/internal/room"
	"github.com/losslab/losslab/sim"
)

// FirstFit puts a job on the lowest-numbered server that has room for it, and
// loses the job if there is none.
func FirstFit(servers *sim.Servers) sim.Policy { return room.NewIndex(servers) }
