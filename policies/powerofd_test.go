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

func TestPowerOfDConforms(t *testing.T) { simtest.Check(t, policies.PowerOfD{D: 2}.New) }

func TestPowerOfAllTakesALeastUtilisedServer(t *testing.T) {
	testenv.Lengthy(t)
	for c := range randomCases(t) {
		run(t, c, policies.PowerOfD{D: 1000}.New, hooks{placing: func(s *sim.Servers, job sim.Job) func(int) {
			var allowed []int
			least := big.NewRat(2, 1)
			for server := range s.Len() {
				used, answer := utilization(s, server, server+1, anyResource), server
				if !s.Fits(job.Kind, server) {
					answer = sim.Lost
				}
				if used.Cmp(least) < 0 {
					allowed, least = nil, used
				}
				if used.Cmp(least) == 0 {
					allowed = append(allowed, answer)
				}
			}
			return func(got int) {
				if !slices.Contains(allowed, got) {
					t.Fatalf("got %d, want one of %v", got, allowed)
				}
			}
		}})
	}
}

func TestPowerOfDDrawsDifferentServersAndBreaksTiesEvenly(t *testing.T) {
	// With one server in use, any two include an empty one.
	for _, servers := range []int{3, 5} {
		chosen := answers(t, passing(staying(fleet(servers, 2, 1), 0), 20_000), policies.PowerOfD{D: 2}.New)
		want := slices.Repeat([]float64{1 / float64(servers-1)}, servers)
		want[chosen[0]] = 0
		checkShares(t, chosen[1:], want...)
	}
}
