package markov

import (
	"context"
	"errors"
	"fmt"
	"math"
	"testing"
)

const ample = 1e9

// switches is a number of switches that turn on and off by themselves. The
// number that are on is binomial at all times, so everything has a closed form.
func switches(tb testing.TB, count int, on, off float64) *Chain {
	tb.Helper()
	chain, err := New(count+1, func(n int, add func(int, float64)) {
		add(min(n+1, count), on*float64(count-n))
		add(max(n-1, 0), off*float64(n))
	})
	if err != nil {
		tb.Fatal(err)
	}
	return chain
}

func binomial(count int, p float64) []float64 {
	x, ways := make([]float64, count+1), 1.0
	for n := range x {
		x[n] = ways * math.Pow(p, float64(n)) * math.Pow(1-p, float64(count-n))
		ways *= float64(count-n) / float64(n+1)
	}
	return x
}

func meanOf(x []float64) float64 {
	sum := 0.0
	for n, p := range x {
		sum += float64(n) * p
	}
	return sum
}

func TestTransientMatchesClosedForm(t *testing.T) {
	for _, time := range []float64{1e-6, 0.01, 1, 30, 1e3, 1e15} {
		end, mean, err := switches(t, 30, 1, 3).Transient(t.Context(), binomial(30, 0), time, ample)
		if err != nil {
			t.Fatal(err)
		}
		on := -math.Expm1(-4*time) / 4
		wantDistribution(t, end, binomial(30, on), 1e-9)
		if got, want := meanOf(mean), 30*(1-on/time)/4; math.Abs(got/want-1) > 1e-9 {
			t.Errorf("until %g the mean is %.12g, want %.12g", time, got, want)
		}
	}
}

func TestTransientKeepsADyingTail(t *testing.T) {
	end, _, err := switches(t, 20, 0, 1).Transient(t.Context(), binomial(20, 1), 25, ample)
	if err != nil {
		t.Fatal(err)
	}
	wantDistribution(t, end, binomial(20, math.Exp(-25)), 1e-10) // down to 1e-218
}

func TestTransientReportsFailure(t *testing.T) {
	chain, start := switches(t, 30, 1, 3), binomial(30, 0)
	if _, _, err := chain.Transient(t.Context(), start, 10, 1000); !errors.Is(err, ErrNotConverged) {
		t.Errorf("a small budget gave %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, _, err := chain.Transient(ctx, start, 10, ample); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelling gave %v", err)
	}
	for _, c := range []struct {
		start []float64
		time  float64
	}{{start, -1}, {start, math.NaN()}, {start, math.Inf(1)}, {start[1:], 1}, {make([]float64, 31), 1}} {
		if _, _, err := chain.Transient(t.Context(), c.start, c.time, ample); err == nil {
			t.Errorf("%v was accepted", c)
		}
	}
}

func TestPeriodicMatchesClosedForm(t *testing.T) {
	for _, count := range []int{1, 12, 150} {
		for _, length := range []float64{1e-12, 1e-6, 1e-3, 0.02, 0.1, 0.5, 4, 100, 1e12} {
			t.Run(fmt.Sprint(count, length), func(t *testing.T) {
				// Switches turn on only in the first phase, and the second is twice as long.
				means, err := Periodic(t.Context(), []Phase{{switches(t, count, 1, 1), length}, {switches(t, count, 0, 1), 2 * length}}, ample)
				if err != nil {
					t.Fatal(err)
				}
				settle := -math.Expm1(-2 * length)
				peak := 0.5 * settle / -math.Expm1(-4*length)
				trough := peak * (1 - settle)
				got := []float64{meanOf(means[0]) / float64(count), meanOf(means[1]) / float64(count)}
				wantDistribution(t, got, []float64{0.5 - (0.5-trough)*settle/(2*length), peak * settle / (2 * length)}, 1e-8)
				// All switches are on with chance p(t)^count, and p dies away from its peak.
				n := float64(count)
				wantDistribution(t, means[1][count:], []float64{math.Pow(peak, n) * -math.Expm1(-2*n*length) / (2 * n * length)}, 1e-8)
			})
		}
	}
}

func TestPeriodicReportsFailure(t *testing.T) {
	busy, quiet := erlang(t, 20, 16), erlang(t, 20, 4)
	if _, err := Periodic(t.Context(), []Phase{{busy, 1}, {quiet, 1}}, 20_000); !errors.Is(err, ErrNotConverged) {
		t.Errorf("a small budget gave %v", err)
	}
	for _, phases := range [][]Phase{nil, {{busy, 0}}, {{busy, 1}, {nil, 1}}, {{busy, 1}, {erlang(t, 3, 1), 1}}, {{busy, -1}}} {
		if _, err := Periodic(t.Context(), phases, ample); err == nil {
			t.Errorf("%v was accepted", phases)
		}
	}
}
