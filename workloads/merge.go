package workloads

import "github.com/losslab/losslab/sim"

// merge interleaves endless sources, by time of arrival and then by kind.
func merge(sources []sim.Source) sim.Source {
	switch len(sources) {
	case 0:
		return Replay(nil)
	case 1:
		return sources[0]
	}
	half := len(sources) / 2
	return &pair{{source: merge(sources[:half])}, {source: merge(sources[half:])}}
}

// pair merges two sources. A tree of pairs costs a job one comparison a level.
type pair [2]lookahead

type lookahead struct {
	source sim.Source
	jobs   []sim.Job // what is left of block
	block  [32]sim.Job
}

func (p *pair) Next(block []sim.Job) int {
	for i := range block {
		a, b := p[0].peek(), p[1].peek()
		side := 0
		if b.Arrival < a.Arrival {
			side = 1
		}
		if b.Arrival == a.Arrival && b.Kind < a.Kind {
			side = 1
		}
		from := &p[side]
		block[i], from.jobs = from.jobs[0], from.jobs[1:]
	}
	return len(block)
}

func (l *lookahead) peek() *sim.Job {
	if len(l.jobs) == 0 {
		l.refill()
	}
	return &l.jobs[0]
}

func (l *lookahead) refill() { l.jobs = l.block[:l.source.Next(l.block[:])] }
