package policies_test

import (
	"slices"
	"testing"

	"github.com/losslab/losslab/policies"
	"github.com/losslab/losslab/sim"
)

func TestDedicatedConforms(t *testing.T) {
	conforms(t, func(n int) maker { return policies.Dedicated{Servers: []int{(n + 2) / 3, n / 3, n / 3}}.New })
}

func TestDedicatedAgreesWithAScan(t *testing.T) {
	for c, random := range randomCases(t) {
		var owners []int
		counts := make([]int, 4) // The fourth class has no jobs.
		for _, group := range c.Groups {
			for range group.Count {
				owner := random.IntN(len(counts))
				owners = append(owners, owner)
				counts[owner]++
			}
		}
		slices.Sort(owners)
		agrees(t, c, policies.Dedicated{Servers: counts[:3]}.New, func(s *sim.Servers, kind int32) int {
			for server, owner := range owners {
				if owner == s.Class(kind) && s.Fits(kind, server) {
					return server
				}
			}
			return sim.Lost
		})
	}
}
