package experiments

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"sync"

	"github.com/losslab/losslab/experiments/scenario"
	"github.com/losslab/losslab/sim"
	"github.com/losslab/losslab/workloads/trace"
)

// replay is a point's trace, ready to simulate and to solve.
type replay struct {
	// scenario has the units that the trace and the servers share, and one
	// class for each of the trace's. It is what the policy sees.
	scenario *scenario.Scenario
	// fitted is the same with classes fitted by size, for the models, and
	// classOf gives the trace's class of each. Both are nil if all jobs arrive
	// at once, and so have no rate.
	fitted  *scenario.Scenario
	classOf []int
	kinds   sim.Kinds
	// The first running jobs of the source are not to be counted. The offered
	// ones arrive within span.
	running, offered int64
	span             float64
	notes            []string
	files            []FileDigest

	window *fittedWindow
	// models holds what was measured of each class of fitted.
	models []trace.Class
	demand func() []trace.Demand
}

// fittedWindow is the part of a replay that does not depend on the load.
type fittedWindow struct {
	*trace.Replay
	trace *trace.Trace
	// fit is nil if the jobs have no rate.
	fit *trace.Fit
}

// loadReplay prepares the trace of a point. Every error but that of ctx is the
// fault of the input.
func loadReplay(ctx context.Context, cache *traceCache, point *scenario.Scenario) (*replay, error) {
	s := *point
	r := &replay{scenario: &s}
	if len(s.Trace.Machines) > 0 {
		if err := r.adoptFleet(ctx, cache); err != nil {
			return nil, err
		}
	}
	read, err := cache.trace(ctx, s.Trace.Files, readingOptions(&s))
	if err != nil {
		return nil, err
	}
	decimals := adoptUnits(&s, read.Decimals)
	room := largestRoom(&s)
	if r.window, err = cache.window(ctx, read, decimals, s.Trace.Window, room); err != nil {
		return nil, err
	}
	w := r.window
	r.kinds, r.files = w.trace.Kinds, append(r.files, read.files...)
	r.running, r.offered, r.span = int64(w.Running), int64(w.Offered), w.Span/s.Load
	r.demand = sync.OnceValue(func() []trace.Demand { return w.Demand(s.Load, room) })
	r.fitClasses()
	r.notes = append(r.summary(len(read.files)), r.notes...)
	return r, nil
}

// adoptFleet makes the machines of the trace the servers.
func (r *replay) adoptFleet(ctx context.Context, cache *traceCache) error {
	s := r.scenario
	fleet, err := cache.fleet(ctx, s.Trace.Machines)
	if err != nil {
		return err
	}
	s.Resources = []scenario.Resource{{Name: "cpu", Decimals: fleet.Decimals[0]}, {Name: "memory", Decimals: fleet.Decimals[1]}}
	for _, group := range fleet.Groups {
		s.Groups = append(s.Groups, scenario.Group{Count: group.Count, Capacity: group.Capacity})
	}
	r.files = slices.Clone(fleet.files)
	r.notes = append(r.notes, inWords("machines: %s read; the %d present at the start are the servers",
		counted(fleet.Summary.Rows, "row"), s.Servers()))
	r.notes = append(r.notes, skipNotes("machines", fleet.Summary)...)
	// Only now can the policy's settings be held against the servers.
	if resolver, ok := s.Policy.(scenario.Resolver); ok {
		return resolver.Resolve(s)
	}
	return nil
}

func (c *traceCache) window(
	ctx context.Context, read *recordedTrace, decimals []int, window scenario.TraceWindow, room []int64,
) (*fittedWindow, error) {
	t, err := c.rescaled.get(func() (*trace.Trace, error) { return inUnits(read.Trace, decimals), nil }, read.key, decimals)
	if err != nil {
		return nil, err
	}
	if len(room) == 1 {
		// Room that no job needs changes nothing, so such capacities share a fit.
		room = []int64{min(room[0], slices.Max(t.Kinds.Sizes))}
	}
	return c.windows.get(func() (w *fittedWindow, err error) {
		w = &fittedWindow{trace: t}
		if w.Replay, err = t.Replay(window.From, cmp.Or(window.To, math.Inf(1))); err != nil {
			return nil, err
		}
		if w.fit, err = w.Fit(ctx, room); errors.Is(err, trace.ErrNoRate) {
			err = nil
		}
		return w, err
	}, read.key, decimals, window, room)
}

// source yields the jobs, with the window and the load applied.
func (r *replay) source() sim.Source { return r.window.Source(r.scenario.Load) }

// fold turns the blocking of the fitted classes into that of the trace's.
func (r *replay) fold(fittedBlocking []float64) []float64 {
	lost, offered := make([]float64, len(r.scenario.Classes)), make([]float64, len(r.scenario.Classes))
	for k, class := range r.fitted.Classes {
		lost[r.classOf[k]] += class.Arrivals.Rate * fittedBlocking[k]
		offered[r.classOf[k]] += class.Arrivals.Rate
	}
	for c := range lost {
		if offered[c] > 0 {
			lost[c] /= offered[c]
		}
	}
	return lost
}
