package splitting

import (
	"math"
	"reflect"
	"slices"

	"github.com/losslab/losslab/experiments/internal/redraw"
	"github.com/losslab/losslab/internal/sizetree"
	"github.com/losslab/losslab/sim"
	"github.com/losslab/losslab/workloads"
)

// System is what is to be measured. Its queue must not go by the jobs' services, nor hold
// jobs that share theirs, since those are drawn again.
type System struct {
	// Config returns the engine's settings, with the random streams of a number from 0.
	// Each class is one kind. It is called from several goroutines.
	Config  func(number int) (sim.Config, error)
	Classes []Class
	// Draws is the number of servers that the policy draws for a job, or 0 if it sees them all.
	Draws int
	// Weights, if set, are those by which it draws them.
	Weights []float64
	// Cycle, if set, is the time after which the arrival rates repeat.
	Cycle float64
	// Settling, if set, is the time that the queue needs after an empty start.
	Settling float64

	// config is one of Config's, for what all have in common.
	config sim.Config
	// open says which servers each class can use, and dedicated that it has a queue of its own for them.
	open      [][]bool
	dedicated bool
	impatient bool
}

// Class is a class of jobs.
type Class struct {
	workloads.Class
	// Rate is the mean rate of its jobs.
	Rate float64
	// Patience is nil if they never give up.
	Patience workloads.Distribution
}

func (c *Class) load() float64 {
	if c.Rate == 0 {
		return 0
	}
	return c.Rate * c.Service.Mean()
}

// instants is the process of the instants at which jobs arrive, alone or together.
func (c *Class) instants() workloads.Arrivals {
	if batched, ok := c.Arrivals.(workloads.Batched); ok {
		return batched.Batches
	}
	return c.Arrivals
}

// inspect asks an empty system where the policy may put each class.
func (s *System) inspect() (err error) {
	if s.config, err = s.Config(0); err != nil {
		return err
	}
	var policy sim.Policy
	config := s.config
	config.Policy = func(servers *sim.Servers) sim.Policy {
		policy = s.config.Policy(servers)
		return policy
	}
	path, err := sim.NewPath(config)
	if err != nil {
		return err
	}
	servers := path.Servers()
	selective, _ := policy.(sim.Selective)
	router, _ := policy.(sim.Router)
	s.dedicated = router != nil && s.Draws == 0
	for c := range s.Classes {
		kind, open := int32(c), make([]bool, servers.Len())
		from, to := 0, len(open)
		if s.dedicated {
			from, to = router.Route(sim.Job{Kind: kind})
		}
		for server := max(from, 0); server < min(to, len(open)); server++ {
			open[server] = servers.Fits(kind, server) && (selective == nil || selective.Allows(kind, server))
		}
		s.open, s.impatient = append(s.open, open), s.impatient || s.Classes[c].Patience != nil
	}
	return nil
}

func (s *System) resources() int { return len(s.config.Groups[0].Capacity) }

func (s *System) size(class int) []int64 {
	return s.config.Kinds.Sizes[class*s.resources():][:s.resources()]
}

// reserve is nil if the class has none.
func (s *System) reserve(class int) []int64 {
	if class >= len(s.config.Reserve) {
		return nil
	}
	return s.config.Reserve[class]
}

// runs reports whether any job of a class ever does.
func (s *System) runs(class int) bool {
	return s.Classes[class].Rate > 0 && slices.Contains(s.open[class], true)
}

// lossless reports whether every job of a class starts, since it may wait for ever or needs no room.
func (s *System) lossless(class int) bool {
	if q := s.config.Queue; q != nil {
		return q.Limit == 0 && s.Classes[class].Patience == nil
	}
	return slices.Max(s.size(class)) == 0 && s.reserve(class) == nil && s.Draws == 0
}

// mayBeLost reports whether some jobs of a class run, and others may not.
func (s *System) mayBeLost(class int) bool { return s.runs(class) && !s.lossless(class) }

// covers reports whether one class is lost in every state in which another is, so that
// the way to its losses leads to the other's too.
func (s *System) covers(class, other int) bool {
	kept, otherKept := s.reserve(class), s.reserve(other)
	return sizetree.Fits(s.size(other), s.size(class)) && reflect.DeepEqual(s.Classes[class].Patience, s.Classes[other].Patience) &&
		(otherKept == nil || kept != nil && sizetree.Fits(otherKept, kept)) && isSubset(s.open[class], s.open[other]) &&
		(s.Draws == 0 || isSubset(s.open[other], s.open[class]))
}

func isSubset(part, whole []bool) bool {
	for i, in := range part {
		if in && !whole[i] {
			return false
		}
	}
	return true
}

func (s *System) rate() (total float64) {
	for _, class := range s.Classes {
		total += class.Rate
	}
	return total
}

func (s *System) shortestService() float64 {
	shortest := math.Inf(1)
	for _, class := range s.Classes {
		if class.load() > 0 {
			shortest = min(shortest, class.Service.Mean())
		}
	}
	return shortest
}

// fillTime is the time in which nearly all the jobs present are replaced. Under a long tail
// it stops short, and leaves the rest to [world.fill].
func (s *System) fillTime() (longest float64) {
	const staying, fewestMeans, mostMeans = 0.01, 4, 30
	for c, class := range s.Classes {
		if s.runs(c) && class.load() > 0 {
			mean := class.Service.Mean()
			longest = max(longest, fewestMeans*mean, min(ageWithOlder(class.Service, staying), mostMeans*mean))
		}
	}
	return longest
}

// longestGap is the longest mean gap of the classes whose gaps have a memory.
func (s *System) longestGap() (longest float64) {
	for _, class := range s.Classes {
		if renewal, ok := class.instants().(workloads.Renewal); ok && renewal.Rate > 0 {
			longest = max(longest, 1/renewal.Rate)
		}
	}
	return longest
}

// rarestJump is the lowest rate of an arrival that brings more than any common one does: a
// job of a rare and large class, or the largest batch. No copy can make such an arrival
// likelier, so the main paths must be long enough to meet it. Common is the rate from which they do.
func (s *System) rarestJump(common float64) float64 {
	rarest := common
	for c, class := range s.Classes {
		if !s.runs(c) {
			continue
		}
		rate, isJump := class.Rate, true
		batched, inBatches := class.Arrivals.(workloads.Batched)
		if inBatches {
			rate /= batched.Sizes.Mean()
		}
		if sizes, listed := batched.Sizes.(workloads.Empirical); listed {
			rate *= redraw.Survival(sizes, slices.Max(sizes.Values)-0.5)
		}
		for other := range s.Classes {
			isJump = isJump && (inBatches || s.Classes[other].Rate < common || !sizetree.Fits(s.size(c), s.size(other)))
		}
		if isJump && rate > 0 {
			rarest = min(rarest, rate)
		}
	}
	return rarest
}
