package analytic_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/losslab/losslab/analytic"
)

// The values are the integral a∫exp(-at)(1+t)^x dt, taken to 40 digits.
func TestErlangBAgainstItsIntegral(t *testing.T) {
	for _, c := range []struct{ trunks, load, want float64 }{
		{0, 0, 1},
		{5, 0, 0},
		{0.5, 0.01, 0.111798758797722},
		{2.5, 3, 0.4326645910942465},
		{2.5, 60, 0.9590330400181165},
		{70.25, 49, 0.000823999221278989},
		{70.25, 51, 0.001857730322725542},
		{120, 1, 5.499353927058276e-200},
		{10000, 9000, 2.09161979441929e-26},
		{10001, 7200, 6.42257460332523e-214},
		{10001, 10001, 0.00793616855632537},
		{10001, 10500, 0.04929746757367703},
		{10001, 10600, 0.05800264027506102},
		{1e6, 970000, 1.477860263478484e-203},
		{1e6, 2e6, 0.500000499998},
		{1e12, 1e12 - 1e7, 7.692034168696845e-29},
		{1e12, 1.01e12, 0.0099009901980198},
		{1e15, 1e15, 2.523132479578842e-8},
		{1e15, 1, 0},
		{10, 1e300, 1},
	} {
		agree(t, fmt.Sprintf("B(%g, %g)", c.trunks, c.load), valid(analytic.ContinuousErlangB(c.trunks, c.load)), c.want, 1e-12)
	}
}

func TestErlangBAgainstThePlainRecursion(t *testing.T) {
	for _, load := range []float64{1e-3, 0.9, 17.3, 250, 950, 1040, 1100, 9990.5, 14000, 30000} {
		want := 1.0
		for trunks := 1; trunks <= 20000; trunks++ {
			want = load * want / (float64(trunks) + load*want)
			if trunks < 1100 || trunks%97 == 0 {
				agree(t, fmt.Sprintf("B(%d, %g)", trunks, load), valid(analytic.ErlangB(trunks, load)), want, 1e-11)
			}
		}
	}
}

func TestErlangInverses(t *testing.T) {
	agree(t, "the load of 15 trunks at 1%", valid(analytic.ErlangLoad(15, 0.01)), 8.108, 1e-5)
	for blocking, want := range map[float64]float64{0.1: 104.11, 0.05: 95.24, 1e-3: 75.24, 1e-4: 69.26, 1e-5: 64.61} {
		agree(t, fmt.Sprint("the load of 100 trunks at ", blocking), valid(analytic.ErlangLoad(100, blocking)), want, 1e-4)
	}
	// One trunk loses a/(1+a).
	agree(t, "the load at blocking near 1", valid(analytic.ErlangLoad(1, 1-0x1p-40)), 0x1p40-1, 1e-13)

	rng := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		load, target := math.Pow(10, 9*rng.Float64()-2), math.Pow(10, -200*math.Pow(rng.Float64(), 4))
		trunks := valid(analytic.ErlangTrunks(load, target))
		if valid(analytic.ErlangB(trunks, load)) > target || valid(analytic.ErlangB(trunks-1, load)) <= target {
			t.Errorf("%d are not the fewest trunks for load %g at %g", trunks, load, target)
		}
		agree(t, "blocking at the greatest load", valid(analytic.ErlangB(trunks, valid(analytic.ErlangLoad(trunks, target)))), target, 1e-9)
	}
	if _, err := analytic.ErlangLoad(0, 0.5); !errors.Is(err, analytic.ErrInfeasible) {
		t.Errorf("no trunks: %v", err)
	}
}

func TestHaywardScalesErlangB(t *testing.T) {
	agree(t, "peakedness 3", valid(analytic.Hayward(300, 285, 3)), 0.0488042061787, 1e-11)
}

func TestTakacs(t *testing.T) {
	poisson := func(s float64) float64 { return -math.Log1p(s) }
	for _, c := range []struct {
		trunks int
		load   float64
	}{{1, 0.3}, {100, 95}, {120, 1}, {20000, 19000}, {10, 1e15}, {3, 0}} {
		got := valid(analytic.Takacs(t.Context(), c.trunks, c.load, poisson))
		outcomesAgree(t, got, valid(trafficOf(jobs(c.load, 1)).Erlang(alike(c.trunks, 1))))
	}
	// One trunk and gaps of 1: a job stays past the next arrival with probability
	// exp(-1/a), and the trunk is busy for the share of the load that it admits.
	got := valid(analytic.Takacs(t.Context(), 1, 2, func(s float64) float64 { return -s }))
	agree(t, "blocking", got.Blocking[0], math.Exp(-0.5), 1e-14)
	agree(t, "full", got.Full.Value, 2*(1-math.Exp(-0.5)), 1e-14)
}

func BenchmarkErlangB(b *testing.B) {
	for _, trunks := range []int{100, 1000, 1_000_000} {
		b.Run(fmt.Sprint(trunks), func(b *testing.B) {
			for b.Loop() {
				valid(analytic.ErlangB(trunks, 0.95*float64(trunks)))
			}
		})
	}
}
