package policies_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/losslab/losslab/internal/testenv"
	"github.com/losslab/losslab/policies"
	"github.com/losslab/losslab/sim"
)

func randomReaches(random *rand.Rand, servers int) []policies.Reach {
	classes := make([]policies.Reach, 3)
	for c := range classes {
		classes[c] = policies.Reach{Best: float64(random.IntN(6)), Worst: oneOf(random, 6, 8, math.Inf(1))}
		for range oneOf(random, 0, servers, servers, servers) {
			classes[c].Latency = append(classes[c].Latency, float64(random.IntN(10)))
		}
	}
	return classes
}

func TestNearestAndUtilityConform(t *testing.T) {
	testenv.Lengthy(t)
	classes := func(n int) []policies.Reach {
		all := randomReaches(rand.New(rand.NewPCG(1, 1)), n)
		all[0].Worst = math.Inf(1)
		return all
	}
	conforms(t, func(n int) maker { return policies.Nearest{Classes: classes(n)}.New })
	conforms(t, func(n int) maker { return policies.Utility{Classes: classes(n)}.New })
}

func TestNearestAndUtilityAgreeWithAScan(t *testing.T) {
	for c, random := range randomCases(t) {
		servers := 0
		for _, group := range c.Groups {
			servers += group.Count
		}
		classes := randomReaches(random, servers)
		scan := func(key func(class policies.Reach, latency float64) float64) func(*sim.Servers, int32) int {
			return func(s *sim.Servers, kind int32) int {
				class := classes[s.Class(kind)]
				return leastBy(s, kind, func(server int) *big.Rat {
					switch {
					case len(class.Latency) == 0:
						return new(big.Rat)
					case class.Latency[server] > class.Worst:
						return nil
					}
					return new(big.Rat).SetFloat64(key(class, class.Latency[server]))
				})
			}
		}
		agrees(t, c, policies.Nearest{Classes: classes}.New, scan(func(_ policies.Reach, latency float64) float64 { return latency }))
		agrees(t, c, policies.Utility{Classes: classes}.New, scan(func(class policies.Reach, latency float64) float64 {
			if latency <= class.Best {
				return -latency
			}
			return latency
		}))
	}
}

// Example 1 of Pietowski, Vien and Phan: only Utility keeps both users within 20 ms.
func TestUtilityLeavesTheNearerServerFree(t *testing.T) {
	users := []policies.Reach{
		{Latency: []float64{7, 20}, Best: 20, Worst: 150},
		{Latency: []float64{20, 22}, Best: 20, Worst: 150},
	}
	c := staying(fleet(2, 1, 1, 1), 0, 1)
	if got := answers(t, c, policies.Nearest{Classes: users}.New); !slices.Equal(got, []int{0, 1}) {
		t.Errorf("Nearest chose %v, want [0 1]", got)
	}
	if got := answers(t, c, policies.Utility{Classes: users}.New); !slices.Equal(got, []int{1, 0}) {
		t.Errorf("Utility chose %v, want [1 0]", got)
	}
}
