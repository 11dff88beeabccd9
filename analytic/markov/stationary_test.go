package markov

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
)

// grid is a reversible chain on a square, whose stationary distribution is known
// to be proportional to exp(-energy). Moves along the first axis are faster by a
// factor of speed.
func grid(tb testing.TB, side int, speed float64, energy func(i, j int) float64) (*Chain, []float64) {
	tb.Helper()
	want := make([]float64, side*side)
	chain, err := New(len(want), func(from int, add func(int, float64)) {
		i, j := from/side, from%side
		want[from] = math.Exp(-energy(i, j))
		for _, move := range [][2]int{{1, 0}, {-1, 0}, {0, 1}, {0, -1}} {
			if k, l := i+move[0], j+move[1]; min(k, l) >= 0 && max(k, l) < side {
				add(k*side+l, math.Exp((energy(i, j)-energy(k, l))/2)*math.Pow(speed, math.Abs(float64(move[0]))))
			}
		}
	})
	if err != nil {
		tb.Fatal(err)
	}
	normalize(want)
	return chain, want
}

// erlang is the chain of busy trunks, for a service rate of 1.
func erlang(tb testing.TB, trunks int, rate float64) *Chain {
	tb.Helper()
	chain, err := New(trunks+1, func(busy int, add func(int, float64)) {
		if busy < trunks {
			add(busy+1, rate)
		}
		if busy > 0 {
			add(busy-1, float64(busy))
		}
	})
	if err != nil {
		tb.Fatal(err)
	}
	return chain
}

func wantDistribution(tb testing.TB, got, want []float64, tolerance float64) {
	tb.Helper()
	for i := range want {
		if !(math.Abs(got[i]-want[i]) <= tolerance*want[i]+10*Negligible) {
			tb.Fatalf("state %d has %.12g, want %.12g", i, got[i], want[i])
		}
	}
}

func bowl(i, j int) float64 { return float64((i-20)*(i-20)+(j-30)*(j-30)) / 50 }

func TestBothSolversOnKnownChains(t *testing.T) {
	wells := func(i, j int) float64 {
		return 20*math.Cos(float64(i)/4) + 10*math.Cos(float64(j)/5) + float64(i+j)/30
	}
	for _, c := range []struct {
		name   string
		speed  float64
		energy func(i, j int) float64
	}{
		{"bowl", 1, bowl},
		{"flat", 1, func(int, int) float64 { return 0 }},
		{"stiff", 1e4, bowl},
		{"stiffer than rounding", 1e-18, bowl},
		{"wells behind barriers of 1e-17", 1, wells},
		{"stiff wells", 1e6, wells},
		{"tail past the range of a float", 1, func(i, j int) float64 { return 9 * float64(i+j) }},
	} {
		t.Run(c.name, func(t *testing.T) {
			chain, want := grid(t, 48, c.speed, c.energy)
			b, got := chain.balance(chain.reachable()), make([]float64, len(want))
			direct := bandOf(b)
			if err := direct.solve(t.Context(), b, got); err != nil {
				t.Fatal(err)
			}
			wantDistribution(t, got, want, 1e-11)
			if err := iterate(t.Context(), b, got, maxCycles); err != nil {
				t.Fatal(err)
			}
			wantDistribution(t, got, want, 1e-8)
		})
	}
}

// Random chains are not reversible, and their rates span up to twelve decades.
func TestIterationAgreesWithElimination(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 60 {
		t.Run(fmt.Sprint(trial), func(t *testing.T) {
			n, decades, reach := 100+random.IntN(300), 12*random.Float64(), 2+random.IntN(60)
			chain, err := New(n, func(from int, add func(int, float64)) {
				add((from+1)%n, math.Pow(10, decades*random.Float64()))
				for range random.IntN(4) {
					add((from+n+random.IntN(2*reach)-reach)%n, math.Pow(10, decades*random.Float64()))
				}
			})
			if err != nil {
				t.Fatal(err)
			}
			b, got, want := chain.balance(chain.reachable()), make([]float64, n), make([]float64, n)
			direct := bandOf(b)
			if err := errors.Join(direct.solve(t.Context(), b, want), iterate(t.Context(), b, got, maxCycles)); err != nil {
				t.Fatal(err)
			}
			wantDistribution(t, got, want, 1e-8)
		})
	}
}

func TestStationarySpansMoreThanAFloat(t *testing.T) {
	got, err := erlang(t, 100_000, 99_000).Stationary(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	want := 1.0
	for n := 1.0; n <= 100_000; n++ {
		want = 99_000 * want / (n + 99_000*want)
	}
	wantDistribution(t, got[100_000:], []float64{want}, 1e-10)
}

func TestStationaryStartsFromStateZero(t *testing.T) {
	// State 1 leads to the others, but nothing leads to it.
	chain, _ := New(3, func(from int, add func(int, float64)) { add([]int{2, 0, 0}[from], float64(from+1)) })
	got, err := chain.Stationary(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	wantDistribution(t, got, []float64{0.75, 0, 0.25}, 1e-15)
}

func TestStationaryReportsFailure(t *testing.T) {
	trap, _ := New(2, func(_ int, add func(int, float64)) { add(1, 1) })
	if _, err := trap.Stationary(t.Context()); !errors.Is(err, ErrReducible) {
		t.Errorf("a chain with a trap gave %v", err)
	}
	chain, x := grid(t, 48, 1e9, bowl)
	b := chain.balance(chain.reachable())
	if err := iterate(t.Context(), b, x, 2); !errors.Is(err, ErrNotConverged) {
		t.Errorf("two cycles gave %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	direct := bandOf(b)
	for _, err := range []error{iterate(ctx, b, x, maxCycles), direct.solve(ctx, b, x)} {
		if !errors.Is(err, context.Canceled) {
			t.Errorf("a cancelled solver gave %v", err)
		}
	}
}

func TestNewRefusesBadInput(t *testing.T) {
	for _, c := range []struct {
		states, to int
		rate       float64
	}{{0, 0, 1}, {2, 2, 1}, {2, -1, 1}, {2, 1, -1}, {2, 1, math.NaN()}, {2, 1, math.Inf(1)}} {
		if _, err := New(c.states, func(_ int, add func(int, float64)) { add(c.to, c.rate) }); err == nil {
			t.Errorf("%+v was accepted", c)
		}
	}
}
