package splitting

import (
	"cmp"
	"slices"

	"github.com/losslab/losslab/workloads"
)

// clog scores a state by how long its oldest jobs have held so much of the fleet that the rest
// cannot keep up. Where a few jobs are enough for that, a queue overflows most easily
// behind ones that are far longer than any outlook looks for.
type clog struct {
	// shares holds the part of the fleet that a job of each class takes, and spare is the part that the load leaves.
	shares []float64
	spare  float64
	// unit is the shortest mean service.
	unit float64
}

// mostClogging is the most jobs that a clog is made of. For more, none need be very old.
const mostClogging = 8

// clogSign returns nil where there is no queue, or no few long jobs can hold it up.
func clogSign(s *System) sign {
	c := &clog{shares: make([]float64, len(s.Classes)), spare: 1, unit: s.shortestService()}
	largest := 0.0
	for i, class := range s.Classes {
		if !s.runs(i) {
			continue
		}
		c.shares[i] = s.shareOfFleet(i)
		c.spare -= class.load() * c.shares[i]
		switch class.Service.(type) {
		case workloads.Exponential, workloads.Deterministic, workloads.Uniform:
		default:
			largest = max(largest, c.shares[i])
		}
	}
	if s.config.Queue == nil || largest == 0 || mostClogging*largest < c.spare {
		return nil
	}
	return c.score
}

// holder is a running job, as far as a clog needs to know it.
type holder struct{ start, share float64 }

func (c *clog) score(w *world) int64 {
	var room [2 * mostClogging]holder
	oldest, cohorts := room[:0], w.census.cohorts
	for class := range cohorts {
		k, from := &cohorts[class], len(oldest)
		for i := 0; i < len(k.ids) && len(oldest)-from < min(k.live, mostClogging); i++ {
			if k.ids[i] != gone {
				oldest = append(oldest, holder{k.starts[i], c.shares[class]})
			}
		}
	}
	if len(cohorts) > 1 {
		slices.SortFunc(oldest, func(a, b holder) int { return cmp.Or(cmp.Compare(a.start, b.start), cmp.Compare(a.share, b.share)) })
	}
	held := 0.0
	for _, job := range oldest {
		if held += job.share; held > c.spare {
			return timeScore(w.now-job.start, c.unit)
		}
	}
	return 0
}
