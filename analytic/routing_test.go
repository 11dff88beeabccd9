package analytic_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/losslab/losslab/analytic"
)

func drawFleet(rng *rand.Rand, groups, most int) []analytic.Group {
	fleet := make([]analytic.Group, groups)
	for g := range fleet {
		fleet[g] = analytic.Group{Count: 1 + rng.IntN(most), Capacity: drawAmounts(rng, 1, 2, 12)}
	}
	return fleet
}

func TestErlangWithAResourceForEachClass(t *testing.T) {
	fleet := slices.Concat(alike(2, 7, 1), alike(1, 3, 4))
	got := valid(trafficOf(jobs(2, 2, 0), jobs(5, 0, 1), jobs(3, 2, 0), jobs(1, 9, 9)).Erlang(fleet))
	first, second := valid(analytic.ErlangB(7, 5)), valid(analytic.ErlangB(6, 5))
	allAgree(t, "blocking", got.Blocking, []float64{first, second, first, 1}, 1e-14)
	agree(t, "full", got.Full.Value, first*second, 1e-14)
}

func TestOrderedHunt(t *testing.T) {
	// At load 1, no trunk, one and two lose 1, 1/2 and 1/5.
	got := valid(trafficOf(jobs(1, 2)).OrderedHunt(slices.Concat(alike(1, 2), alike(1, 1), alike(1, 3))))
	allAgree(t, "utilisation", []float64{got[0].Utilization, got[1].Utilization, got[2].Utilization}, []float64{0.5, 0, 0.3 * 2 / 3}, 1e-14)
}

func TestRandomRoutingWeighsItsServers(t *testing.T) {
	fleet := slices.Concat(alike(2, 4), alike(1, 2))
	fleet[1].Power = []float64{10, 30}
	got := valid(trafficOf(jobs(4, 1), jobs(8, 3)).RandomRouting(t.Context(), fleet, []float64{3, 2}))
	big, _ := byDefinition(alike(1, 4), []analytic.Class{jobs(1.5, 1), jobs(3, 3)})
	small, _ := byDefinition(fleet[1:], []analytic.Class{jobs(1, 1), jobs(2, 3)})
	for k := range 2 {
		agree(t, "blocking", got.Blocking[k], 0.75*big.Blocking[k]+0.25*small.Blocking[k], 1e-13)
	}
	agree(t, "full", got.Full.Value, big.Full.Value*big.Full.Value*small.Full.Value, 1e-13)
	agree(t, "power", got.Power.Value, small.Power.Value, 1e-13)
}

func TestFewestActiveAgainstAScan(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 1))
	for range 300 {
		traffic, fleet, target := trafficOf(drawClasses(rng, 1, 4)...), drawFleet(rng, 1+rng.IntN(3), 15), rng.Float64()/2
		var first []analytic.Group
		for _, group := range fleet {
			first = append(first, slices.Repeat(alike(1, group.Capacity...), group.Count)...)
		}
		want := 0
		for n := len(first); n > 0; n-- {
			if slices.Max(valid(traffic.RandomRouting(t.Context(), first[:n], nil)).Blocking) <= target {
				want = n
			}
		}
		if got, err := traffic.FewestActive(t.Context(), fleet, target); got != want || errors.Is(err, analytic.ErrInfeasible) != (want == 0) {
			t.Fatalf("%v at %g: %d servers (%v), want %d", fleet, target, got, err, want)
		}
	}
	want := int(math.Ceil(1e7 / valid(analytic.ErlangLoad(100, 1e-5))))
	if got := valid(trafficOf(jobs(1e7, 1)).FewestActive(t.Context(), alike(1e7, 100), 1e-5)); got != want {
		t.Errorf("a load of 1e7 needs %d servers, want %d", got, want)
	}
}

func TestBestDivisionAgainstEveryDivision(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 1))
	for range 300 {
		classes, fleet := drawClasses(rng, 1, 6), drawFleet(rng, 1+rng.IntN(3), 6)
		traffic, stakes, servers := trafficOf(classes...), make([]float64, len(classes)), 0
		if len(fleet) == 1 {
			fleet[0].Count *= 3
		}
		for k := range stakes {
			stakes[k] = float64(rng.IntN(10))
		}
		for _, group := range fleet {
			servers += group.Count
		}
		loss := func(counts []int) (sum float64) {
			for k, blocking := range valid(traffic.Dedicated(fleet, counts, false)).Blocking {
				sum += stakes[k] * blocking
			}
			return sum
		}
		var least func(counts []int, left int) float64
		least = func(counts []int, left int) float64 {
			if len(counts) == len(classes)-1 {
				return loss(append(counts, left))
			}
			best := math.Inf(1)
			for n := range left + 1 {
				best = min(best, least(append(counts, n), left-n))
			}
			return best
		}
		agree(t, "the least loss", loss(valid(traffic.BestDivision(t.Context(), fleet, stakes))), least(nil, servers), 1e-12)
	}
}

func TestErlangKnowsThePowerOfServersWithOneSlot(t *testing.T) {
	fleet := []analytic.Group{{Count: 2, Capacity: []int64{4}, Power: []float64{10, 30}}}
	// Two trunks carry 0.8 of a load of 1.
	agree(t, "power", valid(trafficOf(jobs(1, 3)).Erlang(fleet)).Power.Value, 0.8*25, 1e-14)
	if power := valid(trafficOf(jobs(1, 2)).Erlang(fleet)).Power; power.Known {
		t.Errorf("with two slots the power depends on the policy, yet it is %v", power)
	}
}
