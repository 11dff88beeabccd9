package experiments

import (
	"context"
	"encoding/binary"
	"math"
	"slices"
	"sync"

	"github.com/losslab/losslab/analytic"
	"github.com/losslab/losslab/experiments/scenario"
	"github.com/losslab/losslab/results"
)

// lossSystem is a problem as the models of [analytic.Traffic] take it.
type lossSystem struct {
	*Problem
	fleet   []analytic.Group
	traffic *analytic.Traffic
	// kept holds the index in Classes of each class of the traffic.
	kept []int
	// doubt, if a model sets it, says why the model is not exact after all.
	doubt string
}

// lossModel solves a system whose arrivals are Poisson at constant rates.
type lossModel struct {
	name string
	// exact says that it is, for Poisson arrivals and any service times.
	exact bool
	// allClasses keeps the classes that are not active.
	allClasses bool
	solve      func(ctx context.Context, s *lossSystem) (analytic.Outcome, error)
}

// model offers m as an approximation for renewal arrivals, and leaves frames to
// [frameMixture].
func (m lossModel) model() Model {
	return Model{Name: m.name, Solve: func(ctx context.Context, p *Problem) (Solution, error) {
		if hasFrames(p) {
			if !m.exact {
				return Solution{}, &Skip{}
			}
			return Solution{}, &Skip{Reason: "it needs constant arrival rates"}
		}
		s, err := newLossSystem(p, m.allClasses)
		if err != nil {
			return Solution{}, leftOut(p, err)
		}
		outcome, err := m.solve(ctx, s)
		if err != nil {
			return Solution{}, leftOut(p, err)
		}
		if m.exact && s.doubt == "" && hasRenewals(p) {
			s.doubt = "it takes the arrivals to be Poisson"
		}
		solution := s.solution(outcome)
		solution.Exact, solution.Note = m.exact && s.doubt == "", s.doubt
		return solution, nil
	}}
}

func newLossSystem(p *Problem, allClasses bool) (*lossSystem, error) {
	s := &lossSystem{Problem: p, fleet: analyticFleet(p)}
	if allClasses {
		for k := range p.Classes {
			s.kept = append(s.kept, k)
		}
	} else if s.kept = activeClasses(p); len(s.kept) == 0 {
		// No job ever holds room, and any one class shows that.
		s.kept = []int{0}
	}
	var err error
	s.traffic, err = sharedTraffic(p, s.kept)
	return s, err
}

// trafficKey names the traffic of some classes. The empty key is that of all
// large fleets.
type trafficKey string

// trafficSlot holds the traffic that was last asked for under a key.
type trafficSlot struct {
	mu      sync.Mutex
	key     trafficKey
	traffic *analytic.Traffic
}

// sharedTraffic returns one traffic for all the points that have these classes,
// so that they share its recursions. Those of a large fleet take so much memory
// that only the latest is kept.
func sharedTraffic(p *Problem, kept []int) (*analytic.Traffic, error) {
	classes := make([]analytic.Class, len(kept))
	for i, k := range kept {
		classes[i] = analytic.Class{Size: p.Classes[k].Size, Load: offeredLoad(p.Classes[k])}
	}
	encoded := binary.AppendVarint(make([]byte, 0, 128), int64(p.Analytic.MaxStates))
	for _, class := range classes {
		encoded = binary.AppendVarint(encoded, int64(len(class.Size)))
		for _, amount := range class.Size {
			encoded = binary.AppendVarint(encoded, amount)
		}
		encoded = binary.LittleEndian.AppendUint64(encoded, math.Float64bits(class.Load))
	}
	key := trafficKey(encoded)
	slotKey := key
	if largeFleet(p, kept) {
		slotKey = ""
	}
	slot := remember(p, slotKey, func() *trafficSlot { return new(trafficSlot) })
	slot.mu.Lock()
	defer slot.mu.Unlock()
	if slot.key != key {
		traffic, err := analytic.NewTraffic(classes, p.Analytic.MaxStates)
		if err != nil {
			return nil, err
		}
		slot.key, slot.traffic = key, traffic
	}
	return slot.traffic, nil
}

// largeFleet reports whether a recursion over the servers, or over their units
// of some resource, may take more than a few megabytes.
func largeFleet(p *Problem, classes []int) bool {
	const entries = 1 << 18
	for r := range p.Resources {
		unit, total := commonUnit(p, classes, r), 0.0
		for _, group := range p.Groups {
			total += float64(group.Count) * float64(group.Capacity[r])
		}
		if unit > 0 && total/float64(unit) > entries {
			return true
		}
	}
	return p.Servers()*len(classes) > entries
}

// solution gives an outcome for all of the problem's classes. One that fits
// nowhere loses every job, and any other that was not kept has none to lose.
func (s *lossSystem) solution(outcome analytic.Outcome) Solution {
	solution := Solution{Blocking: make([]float64, len(s.Classes))}
	for i, k := range s.kept {
		solution.Blocking[k] = outcome.Blocking[i]
	}
	fullHolds := true
	for k, class := range s.Classes {
		if !fitsSomewhere(s.Problem, class) {
			solution.Blocking[k] = 1
		} else if class.Arrivals.Rate == 0 && !s.keptFitsWithin(class) {
			// Room for this class makes a server not full, and the model has not seen it.
			fullHolds = false
		}
	}
	add := func(metric results.Metric, scope results.Scope, m analytic.Measure) {
		if m.Known && (fullHolds || metric != results.Full) {
			solution.Values = append(solution.Values, Value{metric, scope, m.Value})
		}
	}
	add(results.Full, results.All, outcome.Full)
	add(results.Power, results.All, outcome.Power)
	if !s.PerServer {
		return solution
	}
	index := 0
	for _, server := range outcome.Servers {
		for range server.Count {
			scope := results.Server(index)
			add(results.Utilization, scope, analytic.Measure{Value: server.Utilization, Known: true})
			add(results.Full, scope, server.Full)
			add(results.Power, scope, server.Power)
			index++
		}
	}
	return solution
}

func (s *lossSystem) keptFitsWithin(class scenario.Class) bool {
	return slices.ContainsFunc(s.kept, func(k int) bool { return fitsWithin(s.Classes[k].Size, class.Size) })
}

// isErlang reports whether classes that share a resource have one size, in which
// case an approximation has nothing to add to Erlang B.
func (s *lossSystem) isErlang() bool {
	_, err := s.traffic.Erlang(s.fleet)
	return err == nil
}
