package policies_test

import (
	"math/big"
	"testing"

	"github.com/losslab/losslab/internal/testenv"
	"github.com/losslab/losslab/policies"
	"github.com/losslab/losslab/sim"
	"github.com/losslab/losslab/sim/simtest"
)

func TestBestFitConforms(t *testing.T) { simtest.Check(t, policies.BestFit) }

func TestBestFitAgreesWithAScan(t *testing.T) {
	testenv.Lengthy(t)
	for c := range randomCases(t) {
		agrees(t, c, policies.BestFit, func(s *sim.Servers, kind int32) int {
			return leastBy(s, kind, func(server int) *big.Rat {
				left := new(big.Rat)
				for r, free := range s.Room(server) {
					left.Add(left, big.NewRat(free-s.Size(kind)[r], largest(s, r)))
				}
				return left
			})
		})
	}
}
