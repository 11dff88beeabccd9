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

// simulatePrecisely lengthens all the replications of a point together until its
// main metrics are precise enough, or max_jobs is spent.
func (p point) simulatePrecisely(ctx context.Context, backlog estimate.Backlog, progress func(int64)) ([]estimate.Replication, []outcome.Remark, error) {
	progress = oneAtATime(progress)
	chains, err := p.startChains(ctx, backlog, progress)
	if err != nil {
		return nil, nil, err
	}
	var rare splitRun
	for most := estimate.MostGrowth; ; {
		replications, observer := make([]estimate.Replication, len(chains)), observe.New(p.Scenario)
		for i, chain := range chains {
			replications[i] = chain.Replication()
		}
		replications[0].Splits = rare.splits
		observer.Add(replications...)
		observed := observer.Finish(&p.Subject)
		if !rare.tried && p.wantsSplitting(observed) {
			if rare, err = p.split(ctx, backlog, int64(observed.Sample.Total(estimate.Offered)), progress); err != nil {
				return nil, nil, err
			}
			continue
		}
		short, grew := p.shortfall(observed), false
		if backlog.Stability != estimate.Steady {
			return replications, rare.remarks, nil
		}
		if short.factor > 0 {
			growth, last := estimate.Growth(short.factor, most)
			if last && observed.Doubt == "" {
				most = estimate.MostRegrowth
			}
			if grew, err = p.lengthen(ctx, chains, growth, p.Run.MaxJobs-rare.work, p.settling(observed)); err != nil {
				return nil, nil, err
			}
		}
		if short.reason != "" && !grew {
			const format = "run.max_jobs (%d) came before the precision of %g was reached: %s"
			rare.remarks = append(rare.remarks, outcome.Warningf(format, p.Run.MaxJobs, p.Run.Precision, short.reason))
		}
		if !grew {
			return replications, rare.remarks, nil
		}
	}
}

// shortfall is what keeps an observation from the precision asked for.
type shortfall struct {
	// reason is empty if nothing does.
	reason string
	// factor is how many times as long the run seems to need to be. It is 0 where
	// only a split value falls short, which has had all the work that it can get.
	factor float64
}

func (p point) shortfall(o *observe.Observation) (worst shortfall) {
	for _, m := range o.Measures {
		if m.Scope != results.All || !metric.Named(m.Metric).Precise {
			continue
		}
		e, ok := o.Estimate(&m)
		if !ok || e.SplitDoubt() == estimate.TooRare || e.Value == 0 && (m.Metric != results.Blocking || p.Subject.Lossless()) {
			continue
		}
		if m.Metric == results.Blocking && p.leftToSearch(o, e) {
			continue
		}
		short := p.shortfallOf(m.Metric, e)
		if e.Split() && short.factor > 1 && worst.reason == "" {
			worst.reason = short.reason
		} else if !e.Split() && short.factor > max(1, worst.factor) {
			worst = short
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

func (p point) shortfallOf(name results.Metric, e estimate.Estimate) shortfall {
	if e.Value == 0 {
		return shortfall{"no job was lost", math.Inf(1)}
	}
	low, high := e.Interval(p.Run.Confidence)
	relative := (high - low) / 2 / math.Abs(e.Value)
	return shortfall{fmt.Sprintf("the half-width of %s is %.2g of its value", name, relative), relative * relative / (p.Run.Precision * p.Run.Precision)}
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
