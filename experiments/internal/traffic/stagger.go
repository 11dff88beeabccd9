package traffic

import (
	"math/rand/v2"

	"github.com/losslab/losslab/sim"
)

// keepsStep reports whether the services are of nearly one length. Jobs that
// start together then leave together, and in a full system so do the jobs that
// take their places, for thousands of turns.
func (p Profile) keepsStep() bool {
	const nearlyFixed = 1.6
	return p.Load > 0 && p.Memory.FillTime(1e-3) < nearlyFixed*p.longestService
}

// Stagger breaks that step, if the workload keeps it. It varies the lengths of
// the jobs in a warm-up, by less and less, and leaves later jobs as they are.
func (p Profile) Stagger(source sim.Source, streams sim.Streams, warmup float64) sim.Source {
	if !p.keepsStep() {
		return source
	}
	const share = 0.8 // the rest of the warm-up lets the varied jobs leave
	return &staggered{source, rand.New(streams.Source("stagger", 0)), share * warmup}
}

type staggered struct {
	sim.Source
	random *rand.Rand
	until  float64
}

func (s *staggered) Next(block []sim.Job) int {
	count := s.Source.Next(block)
	for i := 0; i < count && block[i].Arrival < s.until; i++ {
		job := &block[i]
		spread := 1 - job.Arrival/s.until
		job.End = job.Arrival + (job.End-job.Arrival)*(1+spread*(2*s.random.Float64()-1))
	}
	return count
}
