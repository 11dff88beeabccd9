package evaluate

import (
	"context"
	"fmt"
	"math"
	"sync"

	"github.com/losslab/losslab/experiments/internal/estimate"
	"github.com/losslab/losslab/experiments/internal/observe"
	"github.com/losslab/losslab/experiments/internal/outcome"
	"github.com/losslab/losslab/internal/metric"
	"github.com/losslab/losslab/results"
)

const (
	// mostGrowth bounds one step, since a short run says little of what a long one needs.
	// Once a step should have been the last, mostRegrowth does: a run that then seems far
	// off has as a rule had its batches merged for a correlation that was chance.
	mostGrowth, mostRegrowth = 4.0, 2.0
	// reserve makes it likely that a step reaches the precision. A run that crept up
	// on it would stop at the first variance that was low by chance.
	reserve = 1.1
)

// simulatePrecisely lengthens all the replications of a point together until its
// main metrics are precise enough, or max_jobs is spent.
func (p point) simulatePrecisely(ctx context.Context, backlog estimate.Backlog, progress func(int64)) ([]estimate.Replication, []outcome.Remark, error) {
	chains, err := p.startChains(ctx, backlog, oneAtATime(progress))
	if err != nil {
		return nil, nil, err
	}
	for most := mostGrowth; ; {
		replications, observer := make([]estimate.Replication, len(chains)), observe.New(p.Scenario)
		for i, chain := range chains {
			replications[i] = chain.Replication()
		}
		observer.Add(replications...)
		observed := observer.Finish(&p.Subject)
		short := p.shortfall(observed)
		if short.reason == "" || backlog.Stability != estimate.Steady {
			return replications, nil, nil
		}
		growth, last := short.growth(most)
		if last && observed.Doubt == "" {
			most = mostRegrowth
		}
		switch grew, err := p.lengthen(ctx, chains, growth, p.settling(observed)); {
		case err != nil:
			return nil, nil, err
		case !grew:
			const format = "run.max_jobs (%d) came before the precision of %g was reached: %s"
			return replications, []outcome.Remark{outcome.Warningf(format, p.Run.MaxJobs, p.Run.Precision, short.reason)}, nil
		}
	}
}

// shortfall is what keeps an observation from the precision asked for.
type shortfall struct {
	// reason is empty if nothing does.
	reason string
	// factor is how many times as long the run seems to need to be.
	factor float64
}

func (p point) shortfall(o *observe.Observation) (worst shortfall) {
	for _, m := range o.Measures {
		if m.Scope != results.All || !metric.Named(m.Metric).Precise {
			continue
		}
		e, ok := o.Estimate(&m)
		if !ok || e.Value == 0 && (m.Metric != results.Blocking || p.Subject.Lossless()) {
			continue
		}
		if e.Value == 0 {
			return shortfall{"no job was lost", math.Inf(1)}
		}
		low, high := e.Interval(p.Run.Confidence)
		relative := (high - low) / 2 / math.Abs(e.Value)
		if factor := relative * relative / (p.Run.Precision * p.Run.Precision); factor > max(1, worst.factor) {
			worst = shortfall{fmt.Sprintf("the half-width of %s is %.2g of its value", m.Metric, relative), factor}
		}
	}
	if o.Sample.Short && worst.reason == "" {
		worst.reason = o.Doubt
	}
	if o.Sample.Short {
		worst.factor = max(worst.factor, 2)
	}
	return worst
}

// growth is how many times as long to make the run, and whether that should be the
// last step. Any other stops well short, where luck seldom ends a run.
func (s shortfall) growth(most float64) (factor float64, last bool) {
	needed := reserve * s.factor
	if needed <= most {
		return needed, true
	}
	return min(max(needed/2, mostRegrowth), most), false
}

// oneAtATime makes progress, which may be nil, safe to call from several goroutines.
func oneAtATime(progress func(int64)) func(int64) {
	if progress == nil {
		return nil
	}
	var mu sync.Mutex
	return func(jobs int64) {
		mu.Lock()
		defer mu.Unlock()
		progress(jobs)
	}
}
