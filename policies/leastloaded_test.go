package policies_test

import (
	"math/big"
	"slices"
	"testing"

	"github.com/losslab/losslab/internal/testenv"
	"github.com/losslab/losslab/policies"
	"github.com/losslab/losslab/sim"
	"github.com/losslab/losslab/sim/simtest"
)

func TestLeastLoadedConforms(t *testing.T) { simtest.Check(t, policies.LeastLoaded) }

func TestLeastLoadedAgreesWithAScan(t *testing.T) {
	testenv.Lengthy(t)
	for c := range randomCases(t) {
		agrees(t, c, policies.LeastLoaded, func(s *sim.Servers, kind int32) int {
			return leastBy(s, kind, func(server int) *big.Rat { return utilization(s, server, server+1, anyResource) })
		})
	}
}

func TestLeastLoadedTellsApartWhatFloatsCannot(t *testing.T) {
	c := staying(fleet(2, 1<<62, 1<<60+1, 1<<60, 1), 0, 1, 2, 2)
	if got, want := answers(t, c, policies.LeastLoaded), []int{0, 1, 1, 0}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
