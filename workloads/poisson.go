package workloads

import "github.com/losslab/losslab/sim"

// Poisson is the process of arrivals at random, at a constant rate.
type Poisson struct {
	// Rate is not negative.
	Rate float64
}

func (p Poisson) source(kind int32, service Distribution, streams sim.Streams) sim.Source {
	if p.Rate == 0 {
		return nil
	}
	return newPoissonSource([]poissonClass{{kind, p.Rate, service}}, streams)
}

// poissonRate is the rate of a Poisson process, and 0 for any other.
func poissonRate(arrivals Arrivals) float64 {
	switch a := arrivals.(type) {
	case Poisson:
		return a.Rate
	case Renewal:
		if _, ok := a.Gaps.(Exponential); ok {
			return a.Rate
		}
	}
	return 0
}

type poissonClass struct {
	kind    int32
	rate    float64
	service Distribution
}

// poissonSource draws any number of Poisson classes as one process, and picks
// the class of each job, so that a job costs the same however many there are.
type poissonSource struct {
	now      float64
	gaps     draws
	picks    *sim.Stream
	table    aliasTable
	kinds    []int32
	services []draws
}

func newPoissonSource(classes []poissonClass, streams sim.Streams) *poissonSource {
	n, first := len(classes), classes[0].kind
	s := &poissonSource{picks: streams.Source("classes", int(first)), kinds: make([]int32, n), services: make([]draws, n)}
	rates, total := make([]float64, n), 0.0
	for i, class := range classes {
		s.kinds[i], s.services[i] = class.kind, serviceDraws(class.service, streams, class.kind)
		rates[i] = class.rate
		total += class.rate
	}
	s.table = newAliasTable(shares(rates))
	s.gaps.sample = Exponential{1 / total}.Sampler(arrivalStream(streams, first))
	return s
}

func (s *poissonSource) Next(block []sim.Job) int {
	for i := range block {
		var class int32
		if len(s.table) > 1 {
			class = s.table.pick(s.picks.Uint64())
		}
		s.now += s.gaps.next()
		block[i] = sim.Job{Arrival: s.now, End: s.now + s.services[class].next(), Kind: s.kinds[class]}
	}
	return len(block)
}
