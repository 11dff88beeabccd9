package analytic_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/losslab/losslab/analytic"
	"github.com/losslab/losslab/internal/testenv"
)

// mostProfitable returns the best of the counts from first to last.
func mostProfitable(first, last, step int, stakes []float64, cost float64, solve func(count int) analytic.Outcome) (best int, most float64) {
	most = math.Inf(-1)
	for count := first; count <= last; count += step {
		profit := -cost * float64(count)
		for k, admitted := range solve(count).Admitted {
			profit += stakes[k] * admitted
		}
		if profit > most {
			best, most = count, profit
		}
	}
	return best, most
}

func packedBy(t *testing.T, traffic *analytic.Traffic, capacity int64) func(int) analytic.Outcome {
	t.Helper()
	return func(count int) analytic.Outcome {
		outcome, exact, err := traffic.FFD(t.Context(), alike(count, capacity), false)
		if err != nil || !exact {
			t.Fatal(exact, err)
		}
		return outcome
	}
}

// The published optima are those of Ezhilchelvan and Mitrani (2017).
func TestOptimaOfThePublishedTables(t *testing.T) {
	estimated := func(traffic *analytic.Traffic, capacity int64) func(int) analytic.Outcome {
		return func(count int) analytic.Outcome {
			return valid(traffic.FirstFitEstimate(t.Context(), alike(count, capacity)))
		}
	}
	var table1, table2, table2FFD []int
	for rate := 5.0; rate <= 35; rate += 5 {
		x := rate / 9
		best, _ := mostProfitable(1, 20, 1, []float64{6 * x, 10 * x, 10 * x}, 3, estimated(trafficOf(jobs(6*x, 1), jobs(2*x, 3), jobs(2*x, 5)), 8))
		table1 = append(table1, best)
		x = rate / 13
		stakes := []float64{6 * x, 12 * x, 12 * x, 10 * x}
		best, _ = mostProfitable(1, 20, 1, stakes, 3, estimated(fourSizes(x), 16))
		table2 = append(table2, best)
		best, _ = mostProfitable(1, 20, 1, stakes, 3, packedBy(t, fourSizes(x), 16))
		table2FFD = append(table2FFD, best)
	}
	if got, want := fmt.Sprint(table1[:6], table2, table2FFD), "[2 4 7 9 11 12] [2 3 5 6 7 9 10] [2 3 5 6 7 8 10]"; got != want {
		t.Errorf("the optima are %s, want %s", got, want)
	}
}

func TestOptimaOfThePublishedLargeSystems(t *testing.T) {
	for scale, want := range map[int][2]int{100: {275, 295}, 1000: {2700, 2900}} {
		x := float64(scale)
		traffic, stakes := fourSizes(x), []float64{6 * x, 8 * x, 8 * x, 6 * x}
		var got [2]int
		got[0], _ = mostProfitable(2*scale, 4*scale, scale/20, stakes, 5, func(count int) analytic.Outcome {
			return valid(traffic.Aggregation(alike(count, 16), []float64{6, 4, 2, 1}))
		})
		got[1], _ = mostProfitable(2*scale, 4*scale, scale/20, stakes, 5, func(count int) analytic.Outcome {
			return valid(traffic.UnitResource(alike(count, 16)))
		})
		if got != want {
			t.Errorf("at scale %d the optima are %v, want %v", scale, got, want)
		}
	}
	best, profit := mostProfitable(50, 5000, 50, []float64{6000, 8000, 8000, 6000}, 5, packedBy(t, fourSizes(1000), 16))
	if agree(t, "the most profit under FFD", profit, 13438.0330266, 1e-11); best != 2850 {
		t.Errorf("the optimum under FFD is %d, want 2850", best)
	}
}

func TestFirstFitEstimateFollowsTheServersInOrder(t *testing.T) {
	classes := []analytic.Class{jobs(3, 1, 3), jobs(2, 4, 1)}
	fleet := slices.Concat(alike(2, 5, 7), alike(1, 3, 9), alike(2, 6, 4))
	got := valid(trafficOf(classes...).FirstFitEstimate(t.Context(), fleet))
	pooled, _ := byDefinition(alike(1, 25, 31), classes)
	overflow := slices.Clone(classes)
	for _, group := range fleet {
		for range group.Count {
			one, _ := byDefinition(alike(1, group.Capacity...), overflow)
			for k := range overflow {
				overflow[k].Load *= one.Blocking[k]
			}
		}
	}
	for k, class := range classes {
		agree(t, "blocking", got.Blocking[k], max(pooled.Blocking[k], overflow[k].Load/class.Load), 1e-12)
	}
	// The cascade ends where nothing is left to overflow.
	allAgree(t, "blocking of ten million servers", valid(threeSizes().FirstFitEstimate(t.Context(), alike(1e7, 8))).Blocking, make([]float64, 3), 0)
}

// Classes of one unit and no load read off each resource's blocking, which must
// then satisfy Kelly's equations.
func TestErlangFixedPointSatisfiesItsEquations(t *testing.T) {
	testenv.Lengthy(t)
	rng := rand.New(rand.NewPCG(5, 1))
	for range 400 {
		resources, scale := 1+rng.IntN(4), math.Pow(10, float64(rng.IntN(7)))
		classes, capacity := drawClasses(rng, resources, 6), drawAmounts(rng, resources, 6, 40)
		overload := math.Pow(10, float64(rng.IntN(2)*rng.IntN(7)))
		unit := []int64{1, 1, 1000, 1 << 20}[rng.IntN(4)]
		capacity[0] *= unit
		for k := range classes {
			classes[k].Load *= scale * overload
			classes[k].Size[0] *= unit
		}
		loaded := len(classes)
		for r := range resources {
			probe := jobs(0, make([]int64, resources)...)
			probe.Size[r] = 1
			classes = append(classes, probe)
		}
		got, err := trafficOf(classes...).ErlangFixedPoint(t.Context(), alike(int(scale), capacity...))
		if err != nil {
			t.Fatalf("%v on %g × %v: %v", classes, scale, capacity, err)
		}
		for r := range resources {
			held := 0.0
			for k, class := range classes {
				held += class.Load * got.Admitted[k] * float64(class.Size[r])
			}
			// Compared by load, since the blocking of many trunks is too steep in it.
			blocking, offered, trunks := got.Blocking[loaded+r], held/got.Admitted[loaded+r], int(scale)*int(capacity[r])
			if low, high := valid(analytic.ErlangB(trunks, offered*(1-1e-8))), valid(analytic.ErlangB(trunks, offered*(1+1e-8))); blocking < low-1e-15*low-1e-300 || blocking > high+1e-15*high+1e-300 {
				t.Fatalf("%v on %g × %v: resource %d blocks %g, not %g to %g", classes, scale, capacity, r, blocking, low, high)
			}
		}
	}
}

func TestErlangFixedPointWithAMissingResource(t *testing.T) {
	got := valid(trafficOf(jobs(95, 1, 0), jobs(5, 1, 1)).ErlangFixedPoint(t.Context(), alike(1, 100, 0)))
	allAgree(t, "blocking", got.Blocking, []float64{0.0488042061787, 1}, 1e-11)
}

func TestMeanFieldOfOneChoiceIsRandomRouting(t *testing.T) {
	for _, c := range []struct {
		slots int64
		load  float64
	}{{1, 0.5}, {10, 9}, {120, 1}, {500, 1}, {10, 1e15}, {3000, 2900}, {5, 1e-12}, {5, 0}, {0, 1}} {
		traffic, fleet := trafficOf(jobs(2*c.load, 2)), alike(2, 2*c.slots)
		fleet[0].Power = []float64{20, 60, 70}
		outcomesAgree(t, valid(traffic.MeanField(fleet[0], 1)), valid(traffic.RandomRouting(t.Context(), fleet, nil)))
	}
}

// With no idle power, the draw is the mean number of jobs, which the blocking
// gives too.
func TestMeanFieldCarriesWhatItAdmits(t *testing.T) {
	for _, d := range []int{2, 3, 50, 100_000} {
		for _, slots := range []int64{1, 10, 1000, 1e6} {
			for _, utilization := range []float64{1e-6, 0.55, 0.97, 1, 1.5, 1e9} {
				load := utilization * float64(slots)
				server := analytic.Group{Count: 1, Capacity: []int64{slots}, Power: []float64{0, float64(slots)}}
				got := valid(trafficOf(jobs(load, 1)).MeanField(server, d))
				agree(t, fmt.Sprintf("jobs with d %d, %d slots, load %g", d, slots, load), got.Power.Value, load*got.Admitted[0], 1e-9)
			}
		}
	}
}
