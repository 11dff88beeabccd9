package evaluate

import (
	"context"
	"math"

	"github.com/losslab/losslab/experiments/internal/estimate"
	"github.com/losslab/losslab/experiments/internal/metrics"
	"github.com/losslab/losslab/experiments/internal/observe"
	"github.com/losslab/losslab/internal/cores"
	"github.com/losslab/losslab/results"
	"github.com/losslab/losslab/sim"
)

// startChains runs every replication to the end of its schedule, on the cores that are idle.
func (p point) startChains(ctx context.Context, backlog estimate.Backlog, progress func(int64)) ([]*estimate.Chain, error) {
	chains := make([]*estimate.Chain, p.Run.Replications)
	return chains, cores.Each(ctx, len(chains), func(i int) error {
		own, err := p.Twin()
		if err != nil {
			return err
		}
		run, _, err := point{own}.start(ctx, i, backlog, progress)
		if err == nil {
			chains[i] = estimate.NewChain(run, p.Profile().Rate)
		}
		return err
	})
}

// lengthen makes the chains factor times as long, on the cores that are idle. It
// reports whether maxJobs left anything to add.
func (p point) lengthen(ctx context.Context, chains []*estimate.Chain, factor float64, maxJobs int64, settling float64) (bool, error) {
	type part struct {
		*estimate.Leg
		chain int
	}
	var parts []part
	legs := make([][]*estimate.Leg, len(chains))
	for i, chain := range chains {
		legs[i] = chain.Lengthen(factor, maxJobs/int64(len(chains)), settling)
		for _, leg := range legs[i] {
			parts = append(parts, part{leg, i})
		}
	}
	err := cores.Each(ctx, len(parts), func(i int) error {
		leg := parts[i]
		return leg.Run(ctx, chains[leg.chain], func(warmup float64) (*sim.System, error) {
			own, err := p.Twin()
			if err != nil {
				return nil, err
			}
			config := point{own}.config(leg.Number*len(chains) + leg.chain)
			config.Source = p.Profile().Stagger(config.Source, config.Streams, warmup)
			return sim.New(config)
		})
	})
	if err != nil || len(parts) == 0 {
		return false, err
	}
	for i, chain := range chains {
		chain.Join(legs[i])
	}
	return true, nil
}

// settling is the time that a new leg must discard, so that many empty starts leave
// no bias. It is infinite where the run gives no ground to think that any would do.
func (p point) settling(o *observe.Observation) float64 {
	const (
		// A shorter warm-up would make legs that cost as much to set up as to run.
		fewestJobs = 4096
		memories   = 8
	)
	profile := p.Profile()
	if o.Doubt != "" || profile.HeavyTailed {
		return math.Inf(1)
	}
	length := o.Sample.Total(estimate.Time)
	time := max(profile.FullWarmup(), float64(max(fewestJobs, p.Subject.Servers))/profile.Rate)
	for _, queue := range metrics.Queues(&p.Subject, p.Scenario) {
		time = max(time, memories*queue.Relaxation(length))
	}
	if p.Subject.Has(results.Activations) { // Every leg would begin with the standby servers stopped.
		time = max(time, memories*length/o.Sample.Total(func(t *sim.Tally) float64 { return float64(t.Activations) }))
	}
	return time
}
