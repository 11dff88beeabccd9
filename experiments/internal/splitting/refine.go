package splitting

import (
	"context"
	"errors"
	"math"

	"github.com/losslab/losslab/experiments/internal/estimate"
)

// refine adds rounds until the blocking of some classes together is precise enough, or the purse is empty.
func (m *measurement) refine(ctx context.Context, classes []int) error {
	if m.goal.Precision == 0 {
		return nil
	}
	return m.lengthen(ctx, m.shares(classes), m.goal.shortfall)
}

// shares has the part of the arrivals that each of some classes is, and 0 for the others.
func (m *measurement) shares(classes []int) []float64 {
	shares := make([]float64, len(m.Classes))
	for _, class := range classes {
		shares[class] = m.Classes[class].Rate / m.rate()
	}
	return shares
}

// lengthen adds rounds for as long as a weighted sum of the classes' blockings falls short.
func (m *measurement) lengthen(ctx context.Context, shares []float64, shortfall func(estimate.Estimate) float64) error {
	for {
		splits := m.splits()
		sum := estimate.SumOfSplits(splits, shares).Estimate()
		factor := shortfall(sum)
		a := m.noisiest(splits, shares)
		if factor <= 1 || a == nil {
			return nil
		}
		// More paths towards another class are a slow way to narrow the room for one that they seldom lose.
		if class := m.mostUnseen(splits, shares); class >= 0 && shares[class]*splits[class].Unseen > sum.StdErr {
			if err := m.tryToAscend(ctx, class); err != nil {
				return err
			}
			continue
		}
		growth, _ := estimate.Growth(factor, estimate.MostGrowth)
		rounds := min(math.Ceil((growth-1)*float64(a.rounds())), m.affordable(a))
		if rounds < 1 {
			return nil
		}
		// The purse says what to plan for. A round that has begun is cut short only by the goal's limit.
		planned := m.purse.most
		m.purse.most = m.goal.MaxJobs
		err := a.measure(ctx, int(rounds), &m.purse)
		if m.purse.most = planned; err != nil && !errors.Is(err, ErrSpent) {
			return err
		}
	}
}

// shortfall is how many times the paths that a value seems to need.
func (g *Goal) shortfall(e estimate.Estimate) float64 {
	if e.Value == 0 && e.SplitDoubt() == estimate.TooRare {
		return 0
	}
	if e.Value == 0 {
		return math.Inf(1)
	}
	low, high := e.Interval(g.Confidence)
	relative := (high - low) / 2 / e.Value / g.Precision
	if e.SplitDoubt() == estimate.FewPaths {
		return max(2, relative*relative)
	}
	return relative * relative
}

// noisiest returns the ascent that adds most to the error of a sum of classes, or nil if none can be lengthened.
func (m *measurement) noisiest(splits []estimate.Split, shares []float64) (noisiest *ascent) {
	most := 0.0
	for _, a := range m.from {
		if a == nil || a.tooRare || a.cutShort {
			continue
		}
		noise, counts := 0.0, false
		for class, share := range shares {
			if m.from[class] == a && share > 0 {
				noise, counts = noise+share*(splits[class].Estimate().StdErr+splits[class].Unseen), true
			}
		}
		if counts && (noisiest == nil || noise > most) {
			noisiest, most = a, noise
		}
	}
	return noisiest
}

// mostUnseen returns the class whose unseen losses add most to a sum, of those that
// may yet get an ascent, or -1.
func (m *measurement) mostUnseen(splits []estimate.Split, shares []float64) int {
	found, most := -1, 0.0
	for class, split := range splits {
		if unseen := shares[class] * split.Unseen; unseen > most && !m.tried[class] && !m.from[class].serves(class) {
			found, most = class, unseen
		}
	}
	return found
}
