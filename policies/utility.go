package policies

import (
	"cmp"

	"github.com/losslab/losslab/sim"
)

// Utility puts a job on the server with the highest utility of those that have
// room and are within its class's reach. Utility is the same for all latencies
// up to Best, and falls from there. So of the servers within Best it takes the
// farthest, which leaves the nearer ones free, and failing those the nearest of
// the others. Of servers equally far it takes the lowest-numbered.
//
// References:
//   - Pietowski, Vien and Phan 2019, doi:10.4108/eai.24-10-2019.161367,
//     Example 1 and equation 17.
type Utility struct {
	// Classes has an entry for each class.
	Classes []Reach
}

// New makes the policy for these servers.
func (u Utility) New(servers *sim.Servers) sim.Policy {
	return newPreferring(servers, u.Classes, func(class Reach, a, b float64) int {
		return cmp.Or(cmp.Compare(max(a, class.Best), max(b, class.Best)), cmp.Compare(b, a))
	})
}
