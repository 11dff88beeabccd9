package redraw

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/losslab/losslab/internal/testenv"
	"github.com/losslab/losslab/sim"
	"github.com/losslab/losslab/workloads"
)

var distributions = []workloads.Distribution{
	workloads.Exponential{Average: 2},
	workloads.Deterministic{Value: 3},
	workloads.Uniform{Min: 1, Max: 4},
	workloads.Uniform{Min: 2, Max: 2},
	workloads.Pareto{Average: 2, Shape: 1.2},
	workloads.Pareto{Average: 0.1, Shape: 5},
	workloads.Hyperexponential{Average: 2, CV: 1},
	workloads.Hyperexponential{Average: 2, CV: 3},
	workloads.Empirical{Values: []float64{5, 0, 1, 5, 2, 0}},
	workloads.Empirical{Values: []float64{9, 0, 7, 1, 8, 1, 3, 6}, Weights: []float64{0, 2, 1e-30, 1, 3e-30, 2, 4, 0}},
	workloads.Geometric{Average: 1},
	workloads.Geometric{Average: 3.5},
	workloads.Lognormal{Average: 2},
	workloads.Lognormal{Average: 2, CV: 0.3},
	workloads.Lognormal{Average: 2, CV: 20},
	workloads.Gamma{Average: 2, CV: 1e-6},
	workloads.Gamma{Average: 2, CV: 0.01},
	workloads.Gamma{Average: 2, CV: 0.5},
	workloads.Gamma{Average: 2, CV: 0.9},
	workloads.Gamma{Average: 2, CV: 1},
	workloads.Gamma{Average: 2, CV: 1.2},
	workloads.Gamma{Average: 2, CV: 4},
}

func name(d workloads.Distribution) string { return fmt.Sprintf("%T%v", d, d)[len("workloads."):] }

func timesOf(d workloads.Distribution) *Times {
	return NewTimes(d, sim.Streams{Seed: 1}.Source(name(d), 0))
}

// critical is the Kolmogorov-Smirnov distance, times the root of the sample's
// size, that a right law exceeds once in a million tests.
const critical = 2.7

// checkLaw holds the draws to a survival function, which may have steps.
func checkLaw(t *testing.T, what string, count int, draw func() float64, survival func(float64) float64) {
	t.Helper()
	sample := make([]float64, count)
	for i := range sample {
		sample[i] = draw()
	}
	slices.Sort(sample)
	n, distance := float64(count), 0.0
	for i, x := range sample {
		if i == 0 || sample[i-1] != x {
			distance = max(distance, math.Abs(1-float64(i)/n-survival(math.Nextafter(x, -1))))
		}
		if i == count-1 || sample[i+1] != x {
			distance = max(distance, math.Abs(1-float64(i+1)/n-survival(x)))
		}
	}
	if limit := critical / math.Sqrt(n); !(distance <= limit) {
		t.Errorf("%s: the distance from the law is %.4f, above %.4f", what, distance, limit)
	}
}

// ageAt is the last age that more than this share of the times outlast.
func ageAt(d workloads.Distribution, share float64) float64 {
	low, high := uint64(0), math.Float64bits(math.MaxFloat64)
	for high-low > 1 {
		if middle := (low + high) / 2; Survival(d, math.Float64frombits(middle)) > share {
			low = middle
		} else {
			high = middle
		}
	}
	return math.Float64frombits(low)
}

func checkBeyond(t *testing.T, d workloads.Distribution, times *Times, age float64, count int) {
	t.Helper()
	alive := Survival(d, age)
	checkLaw(t, fmt.Sprintf("%s beyond %g", name(d), age), count,
		func() float64 { return times.Beyond(age) },
		func(x float64) float64 { return Survival(d, max(x, age)) / alive })
}

func TestSurvivalIsThatOfTheSampler(t *testing.T) {
	for _, d := range distributions {
		checkLaw(t, name(d), 10000, timesOf(d).Draw, func(x float64) float64 { return Survival(d, x) })
	}
}

func TestBeyondFollowsSurvival(t *testing.T) {
	for _, d := range distributions {
		times, ages := timesOf(d), []float64{-1, 0, 1, 3}
		for _, share := range []float64{0.9, 0.55, 0.3, 0.05, 1e-3, 1e-9, 1e-100} {
			ages = append(ages, ageAt(d, share))
		}
		for _, age := range ages {
			// Just under the end of a uniform distribution, too few numbers are left.
			if _, bounded := d.(workloads.Uniform); Survival(d, age) > 1e-200 && (!bounded || Survival(d, age) > 1e-10) {
				checkBeyond(t, d, times, age, 3000)
			}
		}
	}
}

// A larger sample finds a fault in a rejection sampler that moves a law by 1%.
func TestBeyondFollowsSurvivalClosely(t *testing.T) {
	testenv.Exhaustive(t)
	for _, d := range distributions {
		switch d.(type) {
		case workloads.Gamma, workloads.Lognormal, workloads.Hyperexponential:
			for _, share := range []float64{0.9, 0.3, 0.05, 1e-3} {
				checkBeyond(t, d, timesOf(d), ageAt(d, share), 200000)
			}
		}
	}
}

// Nearly all of such a gamma's draws underflow to 0, so no age above it is likely.
func TestBeyondOfTheWidestGamma(t *testing.T) {
	d := workloads.Gamma{Average: 1, CV: 1000}
	for _, age := range []float64{1e-200, 1, 9e5, 2e6, 1e8} {
		checkBeyond(t, d, timesOf(d), age, 3000)
	}
}

// Where Survival underflows, what is left of a light tail is exponential at the hazard rate.
func TestBeyondPastUnderflow(t *testing.T) {
	const age = 1e6
	variance := math.Log1p(0.01 * 0.01)
	for _, c := range []struct {
		workloads.Distribution
		hazard float64
	}{
		{workloads.Exponential{Average: 2}, 0.5},
		{workloads.Gamma{Average: 2, CV: 0.5}, 2},
		{workloads.Gamma{Average: 2, CV: 2}, 0.125},
		{workloads.Hyperexponential{Average: 1, CV: 3}, 1 - math.Sqrt(0.8)},
		{workloads.Lognormal{Average: 1, CV: 0.01}, math.Log(age) / variance / age},
	} {
		times := timesOf(c.Distribution)
		checkLaw(t, name(c.Distribution), 3000,
			func() float64 { return times.Beyond(age) - age },
			func(x float64) float64 { return math.Exp(-c.hazard * x) })
	}
}

func TestBeyondIsNeverBelowTheAge(t *testing.T) {
	extremes := []workloads.Distribution{
		workloads.Gamma{Average: 1e-12, CV: 1e-5},
		workloads.Gamma{Average: 1e12, CV: 1000},
		workloads.Gamma{Average: 1},
		workloads.Lognormal{Average: 1e-12, CV: 1e-150},
		workloads.Lognormal{Average: 1e12, CV: 1000},
		workloads.Hyperexponential{Average: 1e-12, CV: 1000},
		workloads.Pareto{Average: 1e-12, Shape: 1 + 1e-9},
		workloads.Pareto{Average: 1, Shape: 1e300},
		workloads.Geometric{Average: 1e9},
	}
	for _, d := range slices.Concat(distributions, extremes) {
		times := timesOf(d)
		ages := []float64{0, math.SmallestNonzeroFloat64, math.Nextafter(d.Mean(), 0), d.Mean(), math.MaxFloat64, math.Inf(1)}
		for age := 1e-300; age < 1e300; age *= 77 {
			ages = append(ages, age)
		}
		for _, age := range ages {
			if s := times.Beyond(age); !(s >= age) {
				t.Errorf("%s beyond %g is %g", name(d), age, s)
			}
			if p := Survival(d, age); !(p >= 0 && p <= 1) {
				t.Errorf("%s survives %g with the chance %g", name(d), age, p)
			}
		}
	}
}

func TestBeyondTheLargestTimeIsTheAge(t *testing.T) {
	for _, d := range []workloads.Distribution{
		workloads.Deterministic{Value: 3},
		workloads.Uniform{Min: 1, Max: 3},
		workloads.Empirical{Values: []float64{3, 1, 9}, Weights: []float64{1, 1, 0}},
	} {
		for _, age := range []float64{3, math.Nextafter(3, 4), 5} {
			if s := timesOf(d).Beyond(age); s != age {
				t.Errorf("%s beyond %g is %g", name(d), age, s)
			}
		}
	}
}

func TestFixed(t *testing.T) {
	repeated := workloads.Empirical{Values: []float64{2, 7, 2}, Weights: []float64{1, 0, 3}}
	for _, d := range append(slices.Clone(distributions), repeated) {
		times, alike := timesOf(d), true
		for first, i := times.Draw(), 0; i < 100; i++ {
			alike = alike && times.Draw() == first
		}
		if times.Fixed() != alike {
			t.Errorf("%s: Fixed is %t, but that its draws are alike is %t", name(d), times.Fixed(), alike)
		}
	}
}

func TestEndsFollowTheirOwnAges(t *testing.T) {
	const now = 4
	for _, d := range []workloads.Distribution{workloads.Exponential{Average: 2}, workloads.Gamma{Average: 2, CV: 0.5}} {
		times, starts, ends := timesOf(d), []float64{0, 3, now}, make([]float64, 3)
		for i, start := range starts {
			checkLaw(t, fmt.Sprintf("%s from %g", name(d), start), 3000,
				func() float64 { times.Ends(now, starts, ends); return ends[i] },
				func(end float64) float64 { return Survival(d, max(end, now)-start) / Survival(d, now-start) })
		}
	}
}

// runningAges are the ages of jobs that a steady system holds: an even point in a
// time that is picked in proportion to its length.
func runningAges(d workloads.Distribution, count int) []float64 {
	times, fraction := timesOf(d), fractions(sim.Streams{}.Source("ages", 0))
	var ages []float64
	for ahead := 0.0; len(ages) < count; {
		length := times.Draw()
		for ; ahead < length; ahead += 20 * d.Mean() * fraction.next() {
			ages = append(ages, ahead)
		}
		ahead -= length
	}
	return ages[:count]
}

func BenchmarkTimes(b *testing.B) {
	for _, d := range []workloads.Distribution{
		workloads.Exponential{Average: 1},
		workloads.Uniform{Max: 2},
		workloads.Pareto{Average: 1, Shape: 2.5},
		workloads.Hyperexponential{Average: 1, CV: 3},
		workloads.Empirical{Values: []float64{1, 2, 3, 4, 5, 6, 7, 8, 9, 10}},
		workloads.Lognormal{Average: 1, CV: 2},
		workloads.Gamma{Average: 1, CV: 0.5},
		workloads.Gamma{Average: 1, CV: 2},
	} {
		const jobs = 1024
		times, ages, starts, ends := timesOf(d), runningAges(d, jobs), make([]float64, jobs), make([]float64, jobs)
		for i, age := range ages {
			starts[i] = 1e4 - age
		}
		b.Run("Beyond/"+name(d), func(b *testing.B) {
			for i := range b.N {
				times.Beyond(ages[i%jobs])
			}
		})
		b.Run("Ends/"+name(d), func(b *testing.B) {
			for range (b.N + jobs - 1) / jobs { // so that an operation is one job
				times.Ends(1e4, starts, ends)
			}
		})
	}
}
