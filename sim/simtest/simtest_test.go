package simtest_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/losslab/losslab/sim"
	"github.com/losslab/losslab/sim/simtest"
)

type placeFunc func(sim.Job) int

func (f placeFunc) Place(job sim.Job) int { return f(job) }

// lastFit takes the highest-numbered server with room.
func lastFit(servers *sim.Servers) sim.Policy {
	return placeFunc(func(job sim.Job) int {
		for server := servers.Len() - 1; server >= 0; server-- {
			if servers.Fits(job.Kind, server) {
				return server
			}
		}
		return sim.Lost
	})
}

func ExampleCase_Verify() {
	c := simtest.Cases()[0]
	fmt.Println(c.Name, c.Verify(lastFit))
	// Output: one server <nil>
}

func TestASoundPolicyPasses(t *testing.T) { simtest.Check(t, lastFit) }

func TestEachFaultIsFound(t *testing.T) {
	var calls int
	var garbage []byte
	for want, fault := range map[string]func(servers *sim.Servers, chosen int) int{
		"which has room for": func(*sim.Servers, int) int { return 0 },
		"started no job":     func(*sim.Servers, int) int { return sim.Lost },
		"two runs with one seed differ": func(_ *sim.Servers, chosen int) int {
			if calls++; calls == 1 {
				return sim.Lost
			}
			return chosen
		},
		"allocations": func(_ *sim.Servers, chosen int) int {
			garbage = make([]byte, 100-len(garbage)%2)
			return chosen
		},
		"the running jobs need": func(servers *sim.Servers, chosen int) int {
			if chosen == 0 && servers.Room(0)[0] == 8 {
				servers.Room(0)[0]--
			}
			return chosen
		},
		"without a call of RoomChanged": func(servers *sim.Servers, chosen int) int {
			if chosen == sim.Lost {
				servers.Room(0)[0] = 0
			}
			return chosen
		},
	} {
		err := simtest.Cases()[2].Verify(func(servers *sim.Servers) sim.Policy {
			sound := lastFit(servers)
			return placeFunc(func(job sim.Job) int { return fault(servers, sound.Place(job)) })
		})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got error %v, want one with %q", err, want)
		}
	}
}

func TestASoundPolicyPassesWithAQueue(t *testing.T) { simtest.CheckQueues(t, lastFit) }

// roundRobin has state, and saves it unless it is forgetful.
type roundRobin struct {
	servers   *sim.Servers
	next      int
	saved     [8]int
	forgetful bool
}

func (r *roundRobin) Place(job sim.Job) int {
	if r.next = (r.next + 1) % r.servers.Len(); r.servers.Fits(job.Kind, r.next) {
		return r.next
	}
	return sim.Lost
}

func (r *roundRobin) Save(slot int) { r.saved[slot] = r.next }

func (r *roundRobin) Restore(slot int) {
	if !r.forgetful {
		r.next = r.saved[slot]
	}
}

// oneSlot goes back to the last state saved, whatever the slot.
type oneSlot struct{ *roundRobin }

func (o oneSlot) Save(int)    { o.roundRobin.Save(0) }
func (o oneSlot) Restore(int) { o.roundRobin.Restore(0) }

// ledger draws a server, and goes by a copy of the room that it never restores.
type ledger struct {
	servers *sim.Servers
	used    []int64
}

func (l *ledger) Place(job sim.Job) int {
	server, size := l.servers.Random().IntN(l.servers.Len()), l.servers.Size(job.Kind)[0]
	if l.used[server]+size > l.servers.Capacity(server)[0] {
		return sim.Lost
	}
	l.used[server] += size
	return server
}

func (l *ledger) Departed(kind int32, server int) { l.used[server] -= l.servers.Size(kind)[0] }
func (*ledger) Save(int)                          {}
func (*ledger) Restore(int)                       {}

func TestASoundRewinderPasses(t *testing.T) {
	simtest.Check(t, func(s *sim.Servers) sim.Policy { return &roundRobin{servers: s} })
}

func TestEachFaultOfARewinderIsFound(t *testing.T) {
	systems := 0
	for _, fault := range []struct {
		want   string
		policy func(*sim.Servers) sim.Policy
	}{
		{"must cover all", func(s *sim.Servers) sim.Policy { return &roundRobin{servers: s, forgetful: true} }},
		{"must cover all", func(s *sim.Servers) sim.Policy { return oneSlot{&roundRobin{servers: s}} }},
		{"saved and restored", func(s *sim.Servers) sim.Policy { return &ledger{s, make([]int64, s.Len())} }},
		{"where a system had", func(s *sim.Servers) sim.Policy {
			systems++ // Verify makes three systems before its paths.
			return &roundRobin{servers: s, next: min(systems/4, 1)}
		}},
	} {
		if err := simtest.Cases()[2].Verify(fault.policy); err == nil || !strings.Contains(err.Error(), fault.want) {
			t.Errorf("got error %v, want one with %q", err, fault.want)
		}
	}
}
