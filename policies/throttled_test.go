package policies_test

import (
	"testing"

	"github.com/losslab/losslab/policies"
	"github.com/losslab/losslab/sim"
	"github.com/losslab/losslab/sim/simtest"
)

func TestThrottledConforms(t *testing.T) { simtest.Check(t, policies.Throttled) }

func TestThrottledAgreesWithAScan(t *testing.T) {
	for c := range randomCases(t) {
		last := -1
		agrees(t, c, policies.Throttled, func(s *sim.Servers, kind int32) int {
			for step := range s.Len() {
				if server := (last + 1 + step) % s.Len(); s.Fits(kind, server) {
					last = server
					return server
				}
			}
			return sim.Lost
		})
	}
}
