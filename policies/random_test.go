package policies_test

import (
	"slices"
	"testing"

	"github.com/losslab/losslab/policies"
	"github.com/losslab/losslab/sim"
	"github.com/losslab/losslab/sim/simtest"
)

func TestRandomConforms(t *testing.T) {
	simtest.Check(t, policies.Random{}.New)
	conforms(t, func(n int) maker { return policies.Random{Weights: append(slices.Repeat([]float64{1}, n-1), 3)}.New })
}

func TestRandomFollowsItsWeights(t *testing.T) {
	c := passing(fleet(5, 1, 1), 50_000)
	checkShares(t, answers(t, c, policies.Random{}.New), 0.2, 0.2, 0.2, 0.2, 0.2)
	checkShares(t, answers(t, c, policies.Random{Weights: []float64{1, 0, 12, 5, 2}}.New), 0.05, 0, 0.6, 0.25, 0.1)
	checkShares(t, answers(t, c, policies.Random{Weights: []float64{1e308, 1e308, 0, 0, 0}}.New), 0.5, 0.5, 0, 0, 0)
}

func TestRandomDoesNotTryAgain(t *testing.T) {
	got := answers(t, staying(fleet(2, 1, 1), 0, 0), policies.Random{Weights: []float64{0, 1}}.New)
	if want := []int{1, sim.Lost}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
