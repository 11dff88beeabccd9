package redraw

import (
	"math"
	"testing"

	"github.com/losslab/losslab/workloads"
)

// steppedLognormals span the range that has a staircase.
var steppedLognormals = []workloads.Lognormal{
	{Average: 1e-99, CV: 0.0101}, {Average: 2, CV: 0.5}, {Average: 2, CV: 1.5}, {Average: 1e99, CV: 90},
}

func TestStepsCoverTheDensity(t *testing.T) {
	const rounding = 1e-9
	for _, d := range steppedLognormals {
		law := newLognormal(d).(lognormal)
		stairs, reached := newStaircase(law, nil, nil), 0.0
		for _, s := range stairs.steps {
			if math.Abs(s.from-reached) > rounding*s.width {
				t.Errorf("%s: a step begins at %g, and the one before ends at %g", name(d), s.from, reached)
			}
			for along := 0.0; along <= 1; along += 0.125 {
				if share := law.density(s.from+along*s.width) * s.width / stepArea; !(share >= s.sureShare-rounding && share <= 1+rounding) {
					t.Errorf("%s: the density fills %g of the step from %g, not %g to 1", name(d), share, s.from, s.sureShare)
				}
			}
			reached = s.from + s.width
		}
		if stairs.end != reached || stairs.tailShare > 1 {
			t.Errorf("%s: the steps end at %g, and a tail from %g fills %g of a step", name(d), reached, stairs.end, stairs.tailShare)
		}
	}
}

// Past such an age, the tail and the points above the density are a large part of the steps.
func TestLastStepsFollowSurvival(t *testing.T) {
	for _, d := range steppedLognormals {
		checkBeyond(t, d, timesOf(d), ageAt(d, (leastSteps+2)*stepArea), 30000)
	}
}
