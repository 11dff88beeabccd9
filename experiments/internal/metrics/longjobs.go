package metrics

import (
	"math"

	"github.com/losslab/losslab/experiments/internal/estimate"
	"github.com/losslab/losslab/experiments/internal/traffic"
	"github.com/losslab/losslab/experiments/scenario"
	"github.com/losslab/losslab/results"
)

// LongJobs describes how the waiting in a run of this length rests on its longest
// services. It is nil where no job waits, and for a trace, whose services are facts.
func LongJobs(s *Subject, point *scenario.Scenario, time float64) *estimate.LongJobs {
	if !s.Has(results.Wait) || point.Trace != nil || time == 0 {
		return nil
	}
	services, slots := traffic.Remainders(point.Classes), s.slots(point.Groups, s.Servers)
	if services == nil || slots.mixed == 0 {
		return nil
	}
	room, use := slots.fewest, s.OfferedLoad()/slots.mixed
	switch point.Policy.Name() { // A queue of its own has only its part of the room.
	case "random":
		room /= float64(s.Servers)
	case "dedicated":
		room /= float64(len(s.Classes))
	}
	// The other jobs often take a standard deviation more than their mean.
	spare := room*(1-use) - math.Sqrt(room*use)
	long := &estimate.LongJobs{Services: services, Together: max(1, spare), Horizon: s.horizon(point), Time: time}
	if use < 1 && math.IsInf(long.Horizon, 1) {
		long.Crowding = use / (1 - use)
	}
	return long
}

// horizon is how long a queue can go on growing: until it is full, or its jobs give up.
func (s *Subject) horizon(point *scenario.Scenario) float64 {
	patience, room := 0.0, math.Inf(1)
	for _, class := range point.Classes {
		if class.Patience == nil {
			patience = math.Inf(1)
		} else {
			patience = max(patience, class.Patience.Mean)
		}
	}
	if policy, ok := point.Policy.(Switcher); ok {
		_, threshold, buffer := policy.Switching()
		room = float64(max(threshold, buffer))
	} else if point.Queue != nil && point.Queue.Limit != nil {
		room = float64(*point.Queue.Limit)
	}
	// While long jobs hold the spare room, a queue gains no more than one slot's share of the arrivals.
	return min(patience, room*max(1, s.OfferedLoad())/s.Rate())
}
