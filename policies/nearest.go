package policies

import (
	"cmp"

	"github.com/losslab/losslab/sim"
)

// Nearest puts a job on the server with the lowest latency of those that have
// room and are within its class's reach, and of equals on the lowest-numbered.
//
// References:
//   - Pietowski, Vien and Phan 2019, doi:10.4108/eai.24-10-2019.161367.
type Nearest struct {
	// Classes has an entry for each class. Best is not read.
	Classes []Reach
}

// New makes the policy for these servers.
func (n Nearest) New(servers *sim.Servers) sim.Policy {
	return newPreferring(servers, n.Classes, func(_ Reach, a, b float64) int { return cmp.Compare(a, b) })
}
