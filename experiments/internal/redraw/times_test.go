package redraw

import (
	"fmt"
	"math"
	"slices"
	"testing"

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
