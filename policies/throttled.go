package policies

import (
	"github.com/losslab/losslab/policies/internal/fitindex"
	"github.com/losslab/losslab/policies/internal/saved"
	"github.com/losslab/losslab/sim"
)

// Throttled goes round the servers: it puts a job on the next one with room
// after the last one that it used, and loses the job if none has room.
//
// References:
//   - The "modified throttled" algorithm of Domanal and Reddy (2013), as Khani and
//     Khanmirza (2019), doi:10.7717/peerj-cs.211, describe it.
func Throttled(servers *sim.Servers) sim.Policy {
	return &throttled{Index: fitindex.NewIndex(servers), servers: servers.Len()}
}

type throttled struct {
	fitindex.Index
	servers   int
	next      int
	savedNext saved.Values[int]
}

func (t *throttled) Place(job sim.Job) int {
	server := t.First(job.Kind, t.next, t.servers)
	if server == sim.Lost {
		server = t.First(job.Kind, 0, t.next)
	}
	if server != sim.Lost {
		t.next = server + 1
	}
	return server
}

func (t *throttled) Save(slot int)    { *t.savedNext.At(slot) = t.next }
func (t *throttled) Restore(slot int) { t.next = t.savedNext[slot] }
