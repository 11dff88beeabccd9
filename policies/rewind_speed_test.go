package policies_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/losslab/losslab/policies"
	"github.com/losslab/losslab/sim"
)

// BenchmarkRetrial measures what splitting repeats: one Restore with new ends, and ten arrivals.
func BenchmarkRetrial(b *testing.B) {
	for _, policy := range []struct {
		name string
		make maker
	}{{"first-fit", policies.FirstFit}, {"ffd", policies.FFD}} {
		for _, servers := range []int{2, 28, 400} {
			b.Run(fmt.Sprintf("%s/%d", policy.name, servers), func(b *testing.B) { benchmarkRetrial(b, policy.make, servers) })
		}
	}
}

func benchmarkRetrial(b *testing.B, policy maker, servers int) {
	b.Helper()
	c := fleet(servers, 16, 1, 2, 4, 8)
	path, err := sim.NewPath(sim.Config{Groups: c.Groups, Kinds: c.Kinds, Policy: policy})
	if err != nil {
		b.Fatal(err)
	}
	random := rand.New(rand.NewPCG(1, 2))
	future := &tabledFuture{servers: path.Servers(), times: make([]float64, 1<<16)}
	for i := range future.times {
		future.times[i] = random.ExpFloat64()
	}
	kinds, gap := [8]int32{0, 0, 0, 0, 1, 1, 2, 3}, 1/(5*float64(servers)) // a load of 78%
	offer := func(jobs int) {
		times := future.take(2 * jobs)
		for i := range jobs {
			arrival := path.Servers().Now() + gap*times[2*i]
			if _, err := path.Offer(sim.Job{Arrival: arrival, End: arrival + times[2*i+1], Kind: kinds[random.Uint64()%8]}); err != nil {
				b.Fatal(err)
			}
		}
	}
	offer(25 * servers)
	path.Save(0)
	b.ReportAllocs()
	for b.Loop() {
		path.Restore(0, future)
		offer(10)
	}
}

// tabledFuture reads its times from a table, so that drawing them is not measured.
type tabledFuture struct {
	servers *sim.Servers
	times   []float64
	next    int
}

func (f *tabledFuture) take(n int) []float64 {
	f.next = (f.next + n + 1) % (len(f.times) / 2)
	return f.times[f.next:][:n]
}

func (f *tabledFuture) Ends(ends []float64) {
	now := f.servers.Now()
	for id, left := range f.take(len(ends)) {
		ends[id] = now + left
	}
}

func (*tabledFuture) Waiter(job sim.Job, patience float64) (sim.Job, float64) { return job, patience }
