package workloads

import (
	"slices"

	"github.com/losslab/losslab/internal/alias"
	"github.com/losslab/losslab/sim"
)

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
	now     float64
	gaps    Sampler
	picks   *sim.Stream
	table   alias.Table
	classes []classDraws
	buffer  [2 * batch]float64
}

type classDraws struct {
	kind    int32
	service draws
}

func newPoissonSource(classes []poissonClass, streams sim.Streams) *poissonSource {
	first := classes[0].kind
	s := &poissonSource{picks: streams.Source("classes", int(first)), classes: make([]classDraws, len(classes))}
	rates, total := make([]float64, len(classes)), 0.0
	for i, class := range classes {
		s.classes[i] = classDraws{class.kind, serviceDraws(class.service, streams, class.kind)}
		rates[i] = class.rate
		total += class.rate
	}
	s.table = alias.New(rates)
	s.gaps = Exponential{1 / total}.Sampler(arrivalStream(streams, first))
	return s
}

// Next makes one pass for each field, because a short loop keeps its state in registers.
func (s *poissonSource) Next(block []sim.Job) int {
	for jobs := range slices.Chunk(block, len(s.buffer)) {
		s.drawArrivals(jobs)
		if len(s.classes) == 1 {
			s.drawOneClass(jobs)
		} else {
			s.drawClasses(jobs)
		}
	}
	return len(block)
}

func (s *poissonSource) drawArrivals(jobs []sim.Job) {
	gaps := s.buffer[:len(jobs)]
	s.gaps(gaps)
	now := s.now
	for i, gap := range gaps {
		now += gap
		jobs[i].Arrival = now
	}
	s.now = now
}

func (s *poissonSource) drawOneClass(jobs []sim.Job) {
	class, services := &s.classes[0], s.buffer[:len(jobs)]
	class.service.sample(services)
	for i, service := range services {
		job := &jobs[i]
		job.End, job.Kind = job.Arrival+service, class.kind
	}
}

func (s *poissonSource) drawClasses(jobs []sim.Job) {
	for i := range jobs {
		job, class := &jobs[i], &s.classes[s.table.Pick(s.picks.Uint64())]
		job.Kind = class.kind
		job.End = class.service.next() + job.Arrival
	}
}
