package analytic_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/losslab/losslab/analytic"
)

func framed(mean float64, frames ...analytic.Frame) analytic.Stream {
	return analytic.Stream{Size: []int64{1}, MeanService: mean, Frames: frames}
}

func halves(first, second, length float64) []analytic.Frame {
	return []analytic.Frame{{Rate: first, Length: length}, {Rate: second, Length: length}}
}

func mixErlang(ctx context.Context, trunks int, classes ...analytic.Stream) (analytic.Outcome, error) {
	return analytic.FrameMixture(ctx, classes, defaultStates, func(t *analytic.Traffic) (analytic.Outcome, error) {
		return t.Erlang(alike(trunks, 1))
	})
}

func TestFrameMixtureTellsTimeFromJobs(t *testing.T) {
	got := valid(mixErlang(t.Context(), 24, framed(0.5, halves(32, 8, 10)...)))
	agree(t, "full", got.Full.Value, 0.0073, 0.007)
	agree(t, "blocking", got.Blocking[0], 0.0118, 0.005)
}

func TestFrameMixtureOfClassesWhoseFramesDiffer(t *testing.T) {
	b := func(load float64) float64 { return valid(analytic.ErlangB(5, load)) }
	for _, c := range []struct {
		name         string
		length, both float64
	}{{"in step", 1, 0.5}, {"a third as fast", 3, 1.0 / 3}, {"never in step", math.Sqrt2, 0.25}} {
		// Both classes are busy for the share "both" of the time, and so is neither.
		got := valid(mixErlang(t.Context(), 5, framed(1, halves(4, 0, 1)...), framed(1, halves(3, 1, c.length)...)))
		one := 0.5 - c.both
		agree(t, c.name+": full", got.Full.Value, c.both*(b(7)+b(1))+one*(b(5)+b(3)), 1e-12)
		agree(t, c.name+": blocking", got.Blocking[0], 2*(c.both*b(7)+one*b(5)), 1e-12)
	}
}

func TestUtility(t *testing.T) {
	for latency, want := range map[float64]float64{0: 0.5, 20: 0.5, 85: 0.25, 150: 0, math.Inf(1): 0} {
		agree(t, "utility", valid(analytic.Utility{Best: 20, Worst: 150, Priority: 2}.At(latency)), want, 0)
	}
}

// mostValue tries every place for every unit of demand.
func mostValue(demands, capacities []float64, values [][]float64) float64 {
	user := slices.IndexFunc(demands, func(demand float64) bool { return demand > 0 })
	if user < 0 {
		return 0
	}
	demands[user]--
	best := mostValue(demands, capacities, values)
	for s := range capacities {
		if capacities[s]--; capacities[s] >= 0 {
			best = max(best, values[user][s]+mostValue(demands, capacities, values))
		}
		capacities[s]++
	}
	demands[user]++
	return best
}

func drawTable(rng *rand.Rand, rows, columns, levels int) [][]float64 {
	table := make([][]float64, rows)
	for i := range table {
		for range columns {
			table[i] = append(table[i], float64(rng.IntN(levels)))
		}
	}
	return table
}

func TestAssignAgainstEveryAssignment(t *testing.T) {
	rng := rand.New(rand.NewPCG(8, 1))
	for range 500 {
		users, servers := 1+rng.IntN(4), 1+rng.IntN(4)
		demands, capacities, values := drawTable(rng, 1, users, 3)[0], drawTable(rng, 1, servers, 3)[0], drawTable(rng, users, servers, 2+rng.IntN(20))
		want := mostValue(demands, capacities, values)
		// In tenths, the amounts are not exact.
		for _, amounts := range [][]float64{demands, capacities} {
			for i := range amounts {
				amounts[i] /= 10
			}
		}
		got := 0.0
		for user, row := range valid(analytic.Assign(t.Context(), demands, capacities, values, 1e6)) {
			for s, amount := range row {
				got += amount * values[user][s]
				demands[user], capacities[s] = demands[user]-amount, capacities[s]-amount
			}
		}
		if agree(t, "the total value", 10*got, want, 1e-12); slices.Min(slices.Concat(demands, capacities)) < -1e-15 {
			t.Fatalf("overspent: %v and %v are left", demands, capacities)
		}
	}
}

func TestSelectionFindsTheFewestServers(t *testing.T) {
	for _, c := range []struct {
		frames []analytic.Frame
		want   []int
	}{{halves(20, 20, 1), []int{18, 13, 9}}, {halves(32, 8, 1), []int{24, 16, 8}}} {
		for i, limit := range []float64{0.01, 0.1, 0.3} {
			selection := analytic.Selection{Frames: c.frames, MeanService: 0.5, MaxFull: limit, MaxUtilization: 0.9, Servers: 40, UsersPerServer: 1}
			if got := valid(selection.Solve(t.Context())).Fewest; got != c.want[i] {
				t.Errorf("%v at %g: %d servers, want %d", c.frames, limit, got, c.want[i])
			}
			selection.MaxUtilization = 0.2
			if _, err := selection.Solve(t.Context()); !errors.Is(err, analytic.ErrInfeasible) {
				t.Errorf("a load of 10 on a fifth of 40 servers: %v", err)
			}
		}
	}
}

// The first two servers are those of example 1 of Pietowski, Vien and Phan (2019),
// where both users get full utility only if the first takes its farther server.
func TestSelectionGivesBothUsersFullUtility(t *testing.T) {
	voice := analytic.Utility{Best: 20, Worst: 150, Priority: 1}
	got := valid(analytic.Selection{
		Frames: halves(1, 1, 1), MeanService: 1, MaxFull: 0.3, MaxUtilization: 1, Servers: 3, UsersPerServer: 1,
		Users: []analytic.User{{Utility: voice, Latency: []float64{7, 20, 90}}, {Utility: voice, Latency: []float64{20, 22, 90}}},
	}.Solve(t.Context()))
	if want := (analytic.SelectionSolution{Fewest: 2, Best: 2, UtilityPerServer: 1, UtilityPerServerOfAll: 2.0 / 3}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func BenchmarkAssign(b *testing.B) {
	values := drawTable(rand.New(rand.NewPCG(9, 1)), 100, 40, 1000)
	for b.Loop() {
		valid(analytic.Assign(b.Context(), slices.Repeat([]float64{1}, 100), slices.Repeat([]float64{2}, 40), values, math.Inf(1)))
	}
}
