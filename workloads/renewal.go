package workloads

import "github.com/losslab/losslab/sim"

// Renewal is the process whose gaps are independent and alike. The first job
// arrives one gap after time 0.
//
// Where the gaps are [Deterministic] or [Empirical], times that are equal on
// paper are equal in the jobs too, however long the run: at a rate of 10, a
// service of 0.3 ends exactly at the third arrival after its own.
type Renewal struct {
	// Rate is not negative.
	Rate float64
	// Gaps gives the shape of the gaps. They are scaled to a mean of 1/Rate.
	Gaps Distribution
}

func (r Renewal) source(kind int32, service Distribution, streams sim.Streams) sim.Source {
	if r.Rate == 0 {
		return nil
	}
	s := renewalSource{
		kind:    kind,
		scale:   1 / r.Gaps.Mean() / r.Rate,
		gaps:    draws{sample: r.Gaps.Sampler(arrivalStream(streams, kind))},
		service: serviceDraws(service, streams, kind),
	}
	if lattice := newLatticeSource(s, atoms(r.Gaps), atoms(service)); lattice != nil {
		return lattice
	}
	return &s
}

type renewalSource struct {
	kind          int32
	now           float64
	scale         float64 // from a draw to a gap
	gaps, service draws
}

func (s *renewalSource) Next(block []sim.Job) int {
	for i := range block {
		s.now += s.scale * s.gaps.next()
		block[i] = sim.Job{Arrival: s.now, End: s.now + s.service.next(), Kind: s.kind}
	}
	return len(block)
}
