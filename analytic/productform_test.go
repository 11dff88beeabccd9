package analytic_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"sync"
	"testing"

	"github.com/losslab/losslab/analytic"
)

func TestProductFormAgainstItsDefinition(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 1))
	for range 1000 {
		resources := 1 + rng.IntN(3)
		classes := drawClasses(rng, resources, 4)
		server := analytic.Group{Count: 1, Capacity: drawAmounts(rng, resources, 1, 10), Power: drawPower(rng)}
		if rng.IntN(4) == 0 {
			classes[0].Load = 0
		}
		if rng.IntN(4) == 0 {
			// Amounts in bytes, with no common factor.
			server.Capacity[0] <<= 30
			for _, class := range classes {
				class.Size[0] *= 1<<30 - rng.Int64N(100)
			}
		}
		want, _ := byDefinition([]analytic.Group{server}, classes)
		outcomesAgree(t, valid(trafficOf(classes...).ProductForm(t.Context(), server)), want)
		if t.Failed() {
			t.Fatal(server, classes)
		}
	}
}

func TestProductFormWithJobsOfNoSize(t *testing.T) {
	server := analytic.Group{Capacity: []int64{1}, Power: []float64{10, 14}}
	got := valid(trafficOf(jobs(1, 1), jobs(2, 0)).ProductForm(t.Context(), server))
	allAgree(t, "blocking", got.Blocking, []float64{0.5, 0}, 1e-14)
	agree(t, "full", got.Full.Value, 0, 0)
	agree(t, "power", got.Power.Value, 10*(1-0.5*math.Exp(-2))+4*0.5, 1e-14)
}

// A second size with no load forces the recursion, and leaves Erlang B the answer.
func TestKaufmanRobertsAtExtremes(t *testing.T) {
	for _, c := range []struct {
		trunks int64
		load   float64
	}{{1e6, 999000}, {1e6, 970000}, {1e6, 1e9}, {120, 1}, {1000, 1e100}, {10, 1e18}, {1e15, 100}, {2, 1e-100}} {
		got := valid(trafficOf(jobs(c.load, 1), jobs(0, 2)).Pooled(t.Context(), alike(1, c.trunks)))
		want := valid(trafficOf(jobs(c.load, 1)).Erlang(alike(1, c.trunks)))
		agree(t, fmt.Sprint("blocking of ", c), got.Blocking[0], want.Blocking[0], 1e-10)
		agree(t, fmt.Sprint("admitted of ", c), got.Admitted[0], want.Admitted[0], 1e-10)
	}
}

// A third class, with no load and a resource of its own, forces the lattice.
func TestTableAndLatticeAgreeWhenWeightsOverflow(t *testing.T) {
	for _, load := range []float64{50, 300, 1e5} {
		table := valid(trafficOf(jobs(load, 1), jobs(load/100, 40)).Pooled(t.Context(), alike(1, 900)))
		lattice := valid(trafficOf(jobs(load, 1, 0), jobs(load/100, 40, 0), jobs(0, 1, 1)).Pooled(t.Context(), alike(1, 900, 1)))
		allAgree(t, "blocking", table.Blocking, lattice.Blocking[:2], 1e-11)
		allAgree(t, "admitted", table.Admitted, lattice.Admitted[:2], 1e-11)
	}
}

func TestATotalCapacityMayOverflow(t *testing.T) {
	huge := trafficOf(jobs(3000, 1e18), jobs(400, 2e18))
	want := valid(trafficOf(jobs(3000, 1), jobs(400, 2)).Pooled(t.Context(), alike(1000, 4)))
	outcomesAgree(t, valid(huge.Pooled(t.Context(), alike(1000, 4e18))), want)
	outcomesAgree(t, packedBy(t, huge, 4e18)(1000), want)
}

func TestSharedRecursionsGiveTheSameBitsInAnyOrder(t *testing.T) {
	shared := fourSizes(10)
	var wait sync.WaitGroup
	for _, count := range rand.New(rand.NewPCG(3, 1)).Perm(150) {
		wait.Go(func() {
			fleet := append(alike(1+count%7, 12), alike(count, 16)...)
			got, want := valid(shared.FirstFitEstimate(t.Context(), fleet)), valid(fourSizes(10).FirstFitEstimate(t.Context(), fleet))
			if !reflect.DeepEqual(got, want) {
				t.Errorf("%v: %v when shared, %v alone", fleet, got, want)
			}
		})
	}
	wait.Wait()
}

func TestLargeSystemsAreRefusedOrCancelled(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	twoResources := func() *analytic.Traffic { return trafficOf(jobs(400, 1, 4), jobs(200, 4, 2), jobs(100, 2, 7)) }
	for name, solve := range map[string]func(ctx context.Context, servers int) error{
		"table": func(ctx context.Context, servers int) error {
			return errorOf(fourSizes(1e7).Pooled(ctx, alike(servers, 16)))
		},
		"lattice": func(ctx context.Context, servers int) error {
			return errorOf(twoResources().Pooled(ctx, alike(servers, 16, 32)))
		},
		"packings": func(ctx context.Context, servers int) error {
			_, _, err := threeSizes().FFD(ctx, alike(servers, 8), false)
			return err
		},
	} {
		if err := solve(t.Context(), 1e7); !errors.Is(err, analytic.ErrTooLarge) {
			t.Errorf("%s, too large: %v", name, err)
		}
		if err := solve(cancelled, 5); !errors.Is(err, context.Canceled) {
			t.Errorf("%s, cancelled: %v", name, err)
		}
	}
}

func errorOf[T any](_ T, err error) error { return err }

func TestBadInputIsAnError(t *testing.T) {
	ctx, nan, traffic, fleet := t.Context(), math.NaN(), threeSizes(), alike(4, 8)
	for name, err := range map[string]error{
		"negative trunks":     errorOf(analytic.ErlangB(-1, 1)),
		"infinite load":       errorOf(analytic.ErlangB(1, math.Inf(1))),
		"target of 0":         errorOf(analytic.ErlangTrunks(1, 0)),
		"uncountable trunks":  errorOf(analytic.ErlangTrunks(1e30, 0.1)),
		"target of NaN":       errorOf(analytic.ErlangLoad(1, nan)),
		"peakedness of 0":     errorOf(analytic.Hayward(1, 1, 0)),
		"transform of NaN":    errorOf(analytic.Takacs(ctx, 1, 1, func(float64) float64 { return nan })),
		"no classes":          errorOf(analytic.NewTraffic(nil, 1)),
		"no resources":        errorOf(analytic.NewTraffic([]analytic.Class{jobs(1)}, 1)),
		"load of NaN":         errorOf(analytic.NewTraffic([]analytic.Class{jobs(nan, 1)}, 1)),
		"negative size":       errorOf(analytic.NewTraffic([]analytic.Class{jobs(1, -1)}, 1)),
		"ragged sizes":        errorOf(analytic.NewTraffic([]analytic.Class{jobs(1, 1), jobs(1, 1, 1)}, 1)),
		"no servers":          errorOf(traffic.Pooled(ctx, nil)),
		"extra resource":      errorOf(traffic.UnitResource(alike(1, 8, 8))),
		"overflowing pool":    errorOf(traffic.Pooled(ctx, alike(1e7, 1e18))),
		"one point of power":  errorOf(traffic.ProductForm(ctx, analytic.Group{Capacity: []int64{8}, Power: []float64{1}})),
		"several sizes":       errorOf(traffic.Erlang(fleet)),
		"rates of 0":          errorOf(traffic.Aggregation(fleet, []float64{0, 0, 0})),
		"weights of 0":        errorOf(traffic.RandomRouting(ctx, fleet, []float64{0})),
		"too many dedicated":  errorOf(traffic.Dedicated(fleet, []int{2, 2, 1}, false)),
		"negative stake":      errorOf(traffic.BestDivision(ctx, fleet, []float64{1, 1, -1})),
		"d of 0":              errorOf(trafficOf(jobs(1, 1)).MeanField(fleet[0], 0)),
		"worst before best":   errorOf(analytic.Utility{Best: 2, Worst: 1, Priority: 1}.At(0)),
		"ragged values":       errorOf(analytic.Assign(ctx, []float64{1}, []float64{1}, [][]float64{{1, 1}}, 100)),
		"frames of no length": errorOf(mixErlang(ctx, 1, framed(1, analytic.Frame{Rate: 1}))),
		"empty selection":     errorOf(analytic.Selection{}.Solve(ctx)),
	} {
		if err == nil {
			t.Errorf("%s: no error", name)
		}
	}
}

func BenchmarkKaufmanRoberts(b *testing.B) {
	for _, servers := range []int{28, 2850, 280_000} {
		b.Run(fmt.Sprint(servers), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				valid(fourSizes(float64(servers)/2.85).Pooled(b.Context(), alike(servers, 16)))
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*servers*16), "ns/unit")
		})
	}
}
