package workloads

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/losslab/losslab/sim"
)

func sample(d Distribution, n int) []float64 {
	times := make([]float64, n)
	d.Sampler(sim.Streams{Seed: 1}.Source(fmt.Sprint(d), 0))(times)
	return times
}

// laws pairs distributions of mean 2 with their distribution functions.
var laws = []struct {
	Distribution
	cdf func(float64) float64
}{
	{Exponential{2}, distuv.Exponential{Rate: 0.5}.CDF},
	{Uniform{1, 3}, distuv.Uniform{Min: 1, Max: 3}.CDF},
	{Lognormal{2, 0.75}, distuv.LogNormal{Mu: math.Log(1.6), Sigma: math.Sqrt(math.Log(1.5625))}.CDF},
	{Lognormal{2, 3}, distuv.LogNormal{Mu: math.Log(2 / math.Sqrt(10)), Sigma: math.Sqrt(math.Log(10))}.CDF},
	{Gamma{2, 1e-9}, distuv.Normal{Mu: 2, Sigma: 2e-9}.CDF},
	{Gamma{2, 1e-4}, distuv.Normal{Mu: 2, Sigma: 2e-4}.CDF},
	{Gamma{2, 0.5}, distuv.Gamma{Alpha: 4, Beta: 2}.CDF},
	{Gamma{2, 1}, distuv.Exponential{Rate: 0.5}.CDF},
	{Gamma{2, 5}, distuv.Gamma{Alpha: 0.04, Beta: 0.02}.CDF},
	{Hyperexponential{2, 1}, distuv.Exponential{Rate: 0.5}.CDF},
	// Phases of mean 1.25 and 5, taken 0.8 and 0.2 of the time, have a variance of 8.5.
	{Hyperexponential{2, math.Sqrt(8.5) / 2}, func(t float64) float64 { return 1 - 0.8*math.Exp(-t/1.25) - 0.2*math.Exp(-t/5) }},
	{Pareto{2, 4}, distuv.Pareto{Xm: 1.5, Alpha: 4}.CDF},
	{Pareto{2, 1.001}, distuv.Pareto{Xm: 0.002 / 1.001, Alpha: 1.001}.CDF},
}

func TestDrawsFollowTheirLaw(t *testing.T) {
	const n = 50_000
	for _, law := range laws {
		times, distance := sample(law.Distribution, n), 0.0
		slices.Sort(times)
		for i, time := range times {
			distance = max(distance, math.Abs(law.cdf(time)-(float64(i)+0.5)/n))
		}
		// Kolmogorov's statistic passes 2.2 once in 8,000 samples.
		if k := distance * math.Sqrt(n); !(k < 2.2) || law.Mean() != 2 {
			t.Errorf("%#v: Kolmogorov's statistic is %.2f, and the mean %g", law.Distribution, k, law.Mean())
		}
	}
}

func TestTailIsTheIntegralOfSurvival(t *testing.T) {
	const step = 1.0 / 1024
	for _, law := range laws {
		want := 1.0
		for time := 0.0; time <= 8; time += step {
			if time == math.Floor(time) && !(math.Abs(law.Tail(time)-want) < 1e-4) {
				t.Errorf("%#v: Tail(%g) = %g, want %g", law.Distribution, time, law.Tail(time), want)
			}
			want -= (1 - law.cdf(time+step/2)) * step / 2
		}
	}
}

// Kolmogorov's test is blind to the far tail and to the ziggurat's thin edges.
func TestExponentialInFineBins(t *testing.T) {
	const n, width, bins = 4_000_000, 0.05, 200
	observed, expected := make([]float64, bins+1), make([]float64, bins+1)
	for _, time := range sample(Exponential{1}, n) {
		observed[min(bins, int(time/width))]++
	}
	for i := range bins {
		expected[i] = n * (math.Exp(-width*float64(i)) - math.Exp(-width*float64(i+1)))
	}
	expected[bins] = n * math.Exp(-width*bins)
	if p := (distuv.ChiSquared{K: bins}).Survival(stat.ChiSquare(observed, expected)); p < 1e-4 {
		t.Errorf("the chi-squared test gives p = %g", p)
	}
	last := zigguratBoxes - 1
	if top, bottom := boxWidth[last]*(1-boxFloor[last]), boxWidth[0]*boxFloor[1]; math.Abs(top/bottom-1) > 1e-9 {
		t.Errorf("the top box has area %g, and the bottom one %g", top, bottom)
	}
}

func TestDiscreteDistributions(t *testing.T) {
	for _, c := range []struct {
		Distribution
		shares     map[float64]float64
		mean, tail float64 // at time 1
	}{
		{Deterministic{4}, map[float64]float64{4: 1}, 4, 0.75},
		{Uniform{4, 4}, map[float64]float64{4: 1}, 4, 0.75},
		{Gamma{4, 0}, map[float64]float64{4: 1}, 4, 0.75},
		{Empirical{Values: []float64{0, 4}}, map[float64]float64{0: 0.5, 4: 0.5}, 2, 0.75},
		{Empirical{[]float64{1, 7, 2, 12}, []float64{4, 0, 3, 1}}, map[float64]float64{1: 0.5, 2: 0.375, 12: 0.125}, 2.75, 1.75 / 2.75},
		{Empirical{[]float64{1, 3}, []float64{1e308, 1e308}}, map[float64]float64{1: 0.5, 3: 0.5}, 2, 0.5},
	} {
		const n = 100_000
		counts := map[float64]float64{}
		for _, time := range sample(c.Distribution, n) {
			counts[time]++
		}
		for value, share := range c.shares {
			if math.Abs(counts[value]-n*share) > 4*math.Sqrt(n*share*(1-share)) || len(counts) != len(c.shares) {
				t.Errorf("%#v: drew %v, want shares %v", c.Distribution, counts, c.shares)
			}
		}
		if c.Mean() != c.mean || c.Tail(1) != c.tail {
			t.Errorf("%#v: mean %g and tail %g, want %g and %g", c.Distribution, c.Mean(), c.Tail(1), c.mean, c.tail)
		}
	}
}

func TestExtremeParametersStaySound(t *testing.T) {
	var all []Distribution
	for _, mean := range []float64{1e-300, 1, 1e300} {
		for _, x := range []float64{1e-300, 1e-15, 2e-5, 1e3, 1e100, 1e300} {
			all = append(all, Gamma{mean, x}, Lognormal{mean, x}, Hyperexponential{mean, 1 + x}, Pareto{mean, 1 + max(x, 1e-15)})
		}
		all = append(all, Exponential{mean}, Uniform{0, 2 * mean}, Deterministic{mean})
	}
	for _, d := range all {
		if least := slices.Min(sample(d, 1000)); !(least >= 0) {
			t.Errorf("%#v drew %g", d, least)
		}
		before := 1.0
		for _, time := range []float64{0, 1e-300, 1e-9, 1, 2, 1e9, 1e300, math.Inf(1)} {
			tail := d.Tail(time)
			if !(tail >= 0 && tail <= before+1e-12) || time == 0 && tail != 1 {
				t.Errorf("%#v: Tail(%g) = %g, after %g", d, time, tail, before)
			}
			before = tail
		}
	}
}

func BenchmarkSampler(b *testing.B) {
	for _, law := range laws {
		b.Run(fmt.Sprintf("%T%.4g", law.Distribution, law.Distribution), func(b *testing.B) {
			d := serviceDraws(law.Distribution, sim.Streams{}, 0)
			for b.Loop() {
				d.next()
			}
		})
	}
}
