package splitting

import (
	"context"
	"math"
	"slices"

	"github.com/losslab/losslab/experiments/internal/estimate"
)

// Aim is one blocking that a search asks about.
type Aim struct {
	// Class is the index of a class, or [Overall].
	Class int
	// Bound, if set, is the value that it is to be told apart from.
	Bound float64
}

// Overall stands for all the classes together.
const Overall = -1

// pursue measures only what the goal's aims name. Each gets one round, and then
// more as the goal's Precision and Decide ask.
func (m *measurement) pursue(ctx context.Context) error {
	for _, aim := range m.goal.Aims {
		for _, class := range m.classesOf(aim) {
			if from := m.from[class]; from == nil || aim.Class != Overall && !from.serves(class) {
				if err := m.ascend(ctx, class); err != nil {
					return err
				}
			}
		}
	}
	for _, aim := range m.goal.Aims {
		classes := m.classesOf(aim)
		shares := m.shares(classes)
		if aim.Class != Overall {
			shares[aim.Class] = 1
		}
		if m.goal.Decide && aim.Bound > 0 {
			if err := m.lengthen(ctx, shares, func(e estimate.Estimate) float64 { return m.toDecide(e, aim.Bound) }); err != nil {
				return err
			}
		}
		if err := m.refine(ctx, classes); err != nil {
			return err
		}
	}
	return nil
}

func (m *measurement) classesOf(aim Aim) []int {
	return slices.DeleteFunc(m.largestFirst(), func(class int) bool { return aim.Class != Overall && aim.Class != class })
}

// toDecide is how many times the paths that a value seems to need to lie clear of a
// bound. It is 0 once it does, and where the purse is unlikely to get it there.
func (m *measurement) toDecide(e estimate.Estimate, bound float64) float64 {
	// Every look is a chance of a wrong verdict, so there are few of them.
	const leastGrowth = 2
	if e.SplitDoubt() > estimate.TooRare {
		return leastGrowth
	}
	low, high := e.Interval(m.goal.Confidence)
	if high < bound || low > bound {
		return 0
	}
	halfWidth, gap := (high-low)/2, math.Abs(e.Value-bound)
	if finest := halfWidth * math.Sqrt(float64(m.purse.spent.Load())/float64(m.purse.most)); gap+e.StdErr < finest {
		return 0
	}
	needed := halfWidth / (gap + e.StdErr)
	return max(leastGrowth, needed*needed)
}
