package metrics

import (
	"math"

	"github.com/losslab/losslab/experiments/internal/estimate"
	"github.com/losslab/losslab/experiments/scenario"
	"github.com/losslab/losslab/sim"
)

// Queues describes each queue that a system may form, as a random walk. A loss
// system has none. It goes by the load and the room alone, never by a model's values.
func Queues(s *Subject, point *scenario.Scenario) []estimate.Walk {
	policy, ok := point.Policy.(Switcher)
	if !ok || s.OfferedLoad() == 0 {
		return nil
	}
	alwaysOn, threshold, buffer := policy.Switching()
	walks := []estimate.Walk{s.walk(s.slots(point.Groups, s.Servers), float64(buffer))}
	// Past their capacity the servers that are always on hold no steady queue:
	// it climbs to the threshold, and is a part of the cycle.
	if base := s.slots(point.Groups, alwaysOn); alwaysOn < s.Servers && s.OfferedLoad() < base.mixed {
		walks = append(walks, s.walk(base, float64(threshold)-base.mixed))
	}
	return walks
}

// walk is the queue before some slots, with room for so many jobs to wait.
// Where jobs come in batches, its steps are those.
func (s *Subject) walk(slots slotRange, room float64) estimate.Walk {
	return estimate.Walk{Rate: s.Rate() / s.together(), Drift: 1 - slots.mixed/s.OfferedLoad(), Room: max(0, room) / s.together()}
}

// slotRange is how many jobs some servers hold: of the largest class, of the
// smallest, and at best of the mix that is offered.
type slotRange struct{ fewest, most, mixed float64 }

func (r slotRange) distance(load float64) float64 { return max(0, r.fewest-load, load-r.most) }

// slots counts the room on so many of the first servers.
func (s *Subject) slots(groups []scenario.Group, servers int) slotRange {
	// held is how many jobs fit, if each server takes as many as whole allows.
	held := func(size []float64, whole func(float64) float64) float64 {
		total, left := 0.0, servers
		for _, group := range groups {
			each := float64(sim.MaxPresent)
			for r, amount := range size {
				if amount > 0 {
					each = min(each, whole(s.capacity(groups, group, r)/amount))
				}
			}
			total += each * float64(min(group.Count, left))
			left = max(0, left-group.Count)
		}
		return total
	}
	slots, load, meanSize := slotRange{fewest: math.Inf(1)}, s.OfferedLoad(), make([]float64, len(s.Resources))
	for _, class := range s.Classes {
		if class.TooBig || class.Rate == 0 {
			continue
		}
		count := held(class.Size, math.Floor)
		slots.fewest, slots.most = min(slots.fewest, count), max(slots.most, count)
		for r, amount := range class.Size {
			meanSize[r] += amount * class.Rate * class.MeanService / load
		}
	}
	slots.fewest = min(slots.fewest, slots.most)
	slots.mixed = min(slots.most, held(meanSize, func(jobs float64) float64 { return jobs }))
	return slots
}

// capacity is a resource of one of a group's servers, in the subject's units. A
// replay may count amounts in finer steps than its scenario does.
func (s *Subject) capacity(groups []scenario.Group, group scenario.Group, resource int) float64 {
	total := 0.0
	for _, g := range groups {
		total += float64(g.Count) * float64(g.Capacity[resource])
	}
	return float64(group.Capacity[resource]) * (s.Resources[resource].Total / max(1, total))
}
