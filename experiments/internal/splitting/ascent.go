package splitting

import (
	"context"
	"errors"

	"github.com/losslab/losslab/experiments/internal/estimate"
	"github.com/losslab/losslab/internal/cores"
)

// groups is the number of sums into which the main paths are dealt. They come in rounds of as many.
const groups = 32

// ascent is the splitting towards the losses of one class.
type ascent struct {
	course
	goal *Goal
	// numbered counts the main paths of all the ascents, each of which has streams of its own.
	numbered *int
	// guess is the pilot's blocking for each class.
	guess []float64
	// tooRare says that the pilot passed the floor.
	tooRare bool
	// values holds, for each class, the estimate of each main path.
	values [][]float64
	// cutShort says that a round ran out of work. What it lacks are the paths with the most copies.
	cutShort bool
}

// round runs some main paths, on the cores that are idle.
func (a *ascent) round(ctx context.Context, paths int, p *purse) ([]trail, error) {
	first, before := *a.numbered, p.spent.Load()
	if float64(before)+float64(paths)*(2*a.warmup+a.length)*a.rate() > float64(p.most) {
		return nil, ErrSpent
	}
	*a.numbered += paths
	trails := make([]trail, paths)
	err := cores.Each(ctx, paths, func(i int) (err error) {
		trails[i], err = a.walk(ctx, first+i, p)
		return err
	})
	if errors.Is(err, ErrSpent) { // How far past it the paths got depends on their order.
		p.spent.Store(p.most)
	}
	a.pathWork = float64(p.spent.Load()-before) / float64(paths)
	return trails, err
}

// rounds is how many have been measured.
func (a *ascent) rounds() int {
	if a.values == nil {
		return 0
	}
	return len(a.values[0]) / groups
}

// measure adds some rounds.
func (a *ascent) measure(ctx context.Context, rounds int, p *purse) error {
	trails, err := a.round(ctx, rounds*groups, p)
	if err != nil {
		a.cutShort = errors.Is(err, ErrSpent)
		return err
	}
	if a.values == nil {
		a.values = make([][]float64, len(a.Classes))
	}
	for _, t := range trails {
		for class, blocking := range t.blocking {
			a.values[class] = append(a.values[class], blocking)
		}
	}
	return nil
}

// split is what the ascent found of a class that its own covers.
func (a *ascent) split(class int) estimate.Split {
	s := estimate.Split{Paths: make([]float64, groups), Uneven: a.cutShort}
	if a.tooRare {
		s.Unseen = a.goal.Floor
		return s
	}
	for i, value := range a.values[class] {
		s.Paths[i%groups] += value / float64(a.rounds())
	}
	if class != a.class && !a.serves(class) {
		// Its losses are a small part of the ascent's own, so a few bursts of those may be missing.
		const unseenBursts = 3.7
		own := a.split(a.class).Estimate()
		if own.Value > 0 {
			s.Unseen = unseenBursts * own.StdErr * (own.StdErr / own.Value) * max(1, a.Classes[a.class].Rate/a.Classes[class].Rate)
		}
	}
	return s
}

// serves reports whether the pilot lost a class so often that it needs no ascent of its own.
func (a *ascent) serves(class int) bool {
	const leastShare = 1.0 / 32
	return a.tooRare || class == a.class || a.guess[class] >= leastShare*a.guess[a.class]
}
