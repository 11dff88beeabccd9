package analytic

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/losslab/losslab/internal/testenv"
)

// wantDigits fails unless got is within a relative tolerance of want.
func wantDigits(tb testing.TB, what string, got, want, tolerance float64) {
	tb.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		tb.Errorf("%s is %.12g, want %.12g", what, got, want)
	}
}

func solvePlacement(tb testing.TB, p Placement) PlacementSolution {
	tb.Helper()
	solution, err := p.Solve(tb.Context())
	if err != nil {
		tb.Fatal(err)
	}
	return solution
}

// threeSizes is the system of Figure 1 of Ezhilchelvan and Mitrani.
func threeSizes(servers int) Placement {
	return Placement{
		Groups: []Group{{Count: servers, Capacity: []int64{8}}},
		Classes: []Stream{
			{Size: []int64{1}, Rate: 6, MeanService: 1},
			{Size: []int64{3}, Rate: 2, MeanService: 1},
			{Size: []int64{5}, Rate: 1, MeanService: 2},
		},
		Rule: FirstFitRule{}, MaxStates: 300_000,
	}
}

func unitJobs(rule Rule, class Stream, capacities ...int64) Placement {
	class.Size = []int64{1}
	p := Placement{Classes: []Stream{class}, Rule: rule, MaxStates: 300_000}
	for _, capacity := range capacities {
		p.Groups = append(p.Groups, Group{Count: 1, Capacity: []int64{capacity}})
	}
	return p
}

func TestFirstFitChain(t *testing.T) {
	testenv.Lengthy(t)
	for servers, want := range map[int][]float64{
		1: {0.322836953336, 0.735810348758, 0.928196945521},
		4: {0.00591511909813, 0.0648274327715, 0.275734203034},
	} {
		for k, got := range solvePlacement(t, threeSizes(servers)).Blocking {
			wantDigits(t, fmt.Sprint("blocking on ", servers), got, want[k], 1e-10)
		}
	}
}

func TestPlacementKnowsItsSize(t *testing.T) {
	p := threeSizes(4)
	p.MaxStates = 279_841
	if states, err := p.States(); states != 279_841 || err != nil {
		t.Errorf("got %d states and %v", states, err)
	}
	p.MaxStates--
	vast := threeSizes(1)
	vast.Groups[0].Capacity = []int64{math.MaxInt64}
	for _, p := range []Placement{p, threeSizes(5), threeSizes(64), threeSizes(math.MaxInt), vast} {
		if _, err := p.Solve(t.Context()); !errors.Is(err, ErrTooLarge) {
			t.Errorf("%v gave %v", p.Groups, err)
		}
	}
}

// A class that is admitted as often as it leaves holds its carried load. On a
// stiff chain that is the first thing to go wrong for the slow classes.
func TestStiffPlacementKeepsLittlesLaw(t *testing.T) {
	testenv.Lengthy(t)
	for _, speeds := range [][3]float64{{1e3, 1, 1}, {1, 1e3, 1e6}, {1e9, 1e-6, 1e3}} {
		p := threeSizes(3)
		for k, speed := range speeds {
			p.Classes[k].Rate *= speed
			p.Classes[k].MeanService /= speed
		}
		wantLittlesLaw(t, p, solvePlacement(t, p))
	}
}

func wantLittlesLaw(tb testing.TB, p Placement, solution PlacementSolution) {
	tb.Helper()
	shares, server := append([]float64(nil), solution.Blocking...), 0
	for _, group := range p.Groups {
		for range group.Count {
			carried := 0.0
			for k, class := range p.Classes {
				rate, cycle := 0.0, 0.0
				for _, frame := range class.Frames {
					rate, cycle = rate+frame.Rate*frame.Length, cycle+frame.Length
				}
				if rate /= cycle; cycle == 0 {
					rate = class.Rate
				}
				carried += rate * solution.Servers[server].Takes[k] * class.MeanService * group.share(class.Size)
				shares[k] += solution.Servers[server].Takes[k]
			}
			wantDigits(tb, fmt.Sprint("the utilisation of server ", server), solution.Servers[server].Utilization, carried, 1e-8)
			server++
		}
	}
	for _, share := range shares {
		wantDigits(tb, "the share placed or lost", share, 1, 1e-9)
	}
}

func TestEveryRuleKeepsLittlesLaw(t *testing.T) {
	testenv.Lengthy(t)
	random := rand.New(rand.NewPCG(3, 4))
	for trial := range 120 {
		p := Placement{MaxStates: 1500}
		for range 2 {
			p.Groups = append(p.Groups, Group{Count: 1 + len(p.Groups), Capacity: []int64{1 + random.Int64N(4), random.Int64N(5)}})
			class := Stream{Size: []int64{1 + random.Int64N(2), random.Int64N(3)}, MeanService: math.Exp(random.NormFloat64())}
			class.Rate = math.Exp(2 * random.NormFloat64())
			if trial%5 == 0 {
				length := math.Pow(10, 1-6*random.Float64())
				class.Frames = []Frame{{class.Rate, length}, {0, 2 * length}}
				if len(p.Classes) > 0 {
					class.Frames = []Frame{{1, p.Classes[0].Frames[0].Length}, {class.Rate, p.Classes[0].Frames[0].Length}}
				}
			}
			p.Classes = append(p.Classes, class)
		}
		p.Rule = []Rule{
			FirstFitRule{}, LeastLoadedRule{}, BestFitRule{}, PowerOfDRule{2}, OverflowRule{},
			PreferenceRule{{2, 0}, {1, 0, 2}}, OverflowRule{[][]float64{{0.3, 1}, {0, 0.6}}},
		}[trial%7]
		if _, err := p.States(); err == nil {
			p.MaxStates = 300_000
			wantLittlesLaw(t, p, solvePlacement(t, p))
		}
	}
}

func TestOneSizeGivesErlangB(t *testing.T) {
	testenv.Lengthy(t)
	for _, rule := range []Rule{FirstFitRule{}, LeastLoadedRule{}, BestFitRule{}, OverflowRule{}, PowerOfDRule{3}} {
		for _, load := range []float64{1e-4, 30, 1e4} { // the first blocks 1e-200
			got := solvePlacement(t, unitJobs(rule, Stream{Rate: load, MeanService: 1}, 12, 14, 13))
			wantDigits(t, fmt.Sprintf("blocking under %T at load %g", rule, load), got.Blocking[0], erlangLoss(39, load), 1e-8)
			wantDigits(t, "full", got.Full, got.Blocking[0], 1e-12)
		}
	}
}

func TestPowerOfOneIsSeparateServers(t *testing.T) {
	p := unitJobs(PowerOfDRule{1}, Stream{Rate: 6, MeanService: 1}, 2, 5)
	p.Groups[1].Power = []float64{10, 20}
	got := solvePlacement(t, p)
	wantDigits(t, "blocking", got.Blocking[0], (erlangLoss(2, 3)+erlangLoss(5, 3))/2, 1e-12)
	const empty = 1 / (1 + 3 + 4.5 + 4.5 + 3.375 + 2.025)
	wantDigits(t, "power", got.Servers[1].Power, 10*(1-empty)+2*3*(1-erlangLoss(5, 3)), 1e-12)
}

func TestLeastLoadedPair(t *testing.T) {
	got := solvePlacement(t, unitJobs(OverflowRule{}, Stream{Rate: 40, MeanService: 1}, 20, 25))
	for i, want := range []PlacementServer{{Full: 0.124327728743, Utilization: 0.844322989199}, {Full: 0.0741332587633, Utilization: 0.837659353009}} {
		wantDigits(t, "full", got.Servers[i].Full, want.Full, 1e-10)
		wantDigits(t, "utilisation", got.Servers[i].Utilization, want.Utilization, 1e-10)
	}
}

func framedTrunks(tb testing.TB, trunks int64, frames ...Frame) PlacementSolution {
	tb.Helper()
	return solvePlacement(tb, unitJobs(FirstFitRule{}, Stream{MeanService: 0.5, Frames: frames}, trunks))
}

func TestFrames(t *testing.T) {
	got := framedTrunks(t, 20, Frame{32, 10}, Frame{8, 10})
	wantDigits(t, "full", got.Full, 0.0294858459435, 1e-9)
	wantDigits(t, "blocking", got.Blocking[0], 0.0470094593231, 1e-9)
}

func TestShortFramesActAsTheirMeanAndLongOnesAsAMixture(t *testing.T) {
	for _, trunks := range []int64{1, 20, 150} {
		for _, quiet := range []float64{0, 8} {
			n := float64(trunks)
			short := framedTrunks(t, trunks, Frame{32, 1e-12}, Frame{quiet, 1e-12})
			wantDigits(t, "blocking in short frames", short.Blocking[0], erlangLoss(n, (32+quiet)/4), 1e-7)
			long := framedTrunks(t, trunks, Frame{32, 1e12}, Frame{quiet, 1e12})
			wantDigits(t, "full in long frames", long.Full, (erlangLoss(n, 16)+erlangLoss(n, quiet/2))/2, 1e-8)
		}
	}
}

// The tails of a large system run past the range of a float.
func TestFramesOnManyTrunks(t *testing.T) {
	got := framedTrunks(t, 1000, Frame{2200, 1e-9}, Frame{1000, 1e-9})
	wantDigits(t, "blocking", got.Blocking[0], erlangLoss(1000, 800), 1e-7)

	vast := unitJobs(FirstFitRule{}, Stream{MeanService: 1, Frames: []Frame{{1e5, 0.1}, {0, 0.1}}}, 100_000)
	if _, err := vast.Solve(t.Context()); !errors.Is(err, ErrTooLarge) {
		t.Errorf("frames past the budget gave %v", err)
	}
}

func TestClassesWithTheirOwnCycles(t *testing.T) {
	p := unitJobs(FirstFitRule{}, Stream{MeanService: 0.5, Frames: []Frame{{10, 0.1}, {0, 0.1}}}, 4)
	p.Classes = append(p.Classes, Stream{Size: []int64{1}, MeanService: 0.5, Frames: []Frame{{1, 0.2}, {5, 0.1}}})
	merged := framedTrunks(t, 4, Frame{11, 0.1}, Frame{1, 0.1}, Frame{15, 0.1}, Frame{1, 0.1}, Frame{11, 0.1}, Frame{5, 0.1})
	wantDigits(t, "full", solvePlacement(t, p).Full, merged.Full, 1e-8)

	p.Classes[1].Frames[0].Length = math.Pi
	if _, err := p.Solve(t.Context()); !errors.Is(err, ErrNoCommonCycle) {
		t.Errorf("cycles that never meet gave %v", err)
	}
}

func TestPlacementRefusesBadInput(t *testing.T) {
	for name, spoil := range map[string]func(*Placement){
		"no rule":         func(p *Placement) { p.Rule = nil },
		"no classes":      func(p *Placement) { p.Classes = nil },
		"no servers":      func(p *Placement) { p.Groups = nil },
		"no size":         func(p *Placement) { p.Classes[0].Size = []int64{0} },
		"two resources":   func(p *Placement) { p.Classes[1].Size = []int64{1, 1} },
		"NaN rate":        func(p *Placement) { p.Classes[0].Rate = math.NaN() },
		"no service time": func(p *Placement) { p.Classes[0].MeanService = 0 },
		"empty frames":    func(p *Placement) { p.Classes[0].Frames = []Frame{{1, 0}} },
		"no such server":  func(p *Placement) { p.Rule = PreferenceRule{{0}, {2}, {}} },
		"split of 2":      func(p *Placement) { p.Rule = OverflowRule{[][]float64{{2}, {0}, {0}}} },
		"d of 0":          func(p *Placement) { p.Rule = PowerOfDRule{} },
	} {
		p := threeSizes(2)
		spoil(&p)
		if _, err := p.Solve(t.Context()); err == nil {
			t.Errorf("%s was accepted", name)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := threeSizes(2).Solve(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelling gave %v", err)
	}
}

// BenchmarkFirstFitChain builds and solves a chain of 279,841 states.
func BenchmarkFirstFitChain(b *testing.B) {
	for b.Loop() {
		solvePlacement(b, threeSizes(4))
	}
}

func BenchmarkChainRefusal(b *testing.B) {
	p := threeSizes(5)
	for b.Loop() {
		if _, err := p.States(); err == nil {
			b.Fatal("the chain is within its budget")
		}
	}
}
