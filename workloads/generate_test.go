package workloads

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/losslab/losslab/sim"
)

func generate(n int, classes ...Class) []sim.Job {
	jobs := make([]sim.Job, n)
	return jobs[:Generate(classes, sim.Streams{Seed: 1}).Next(jobs)]
}

func regular(rate float64, service Distribution) Class {
	return Class{Renewal{rate, Deterministic{1}}, service}
}

// mixed has every sort of arrivals, at these rates.
var mixedRates = []float64{3, 0, 2, 1, 4, 0, 1.5, 5, 0, 2}

func mixed() []Class {
	var classes []Class
	for i, arrivals := range []Arrivals{
		Poisson{3}, Poisson{0}, Renewal{2, Gamma{7, 0.5}}, Renewal{1, Exponential{9}}, Renewal{4, Deterministic{3}},
		Renewal{0, Uniform{0, 2}}, Framed{[]Frame{{6, 1}, {0, 3}}}, Renewal{5, Empirical{Values: []float64{0, 1, 3}}},
		Framed{[]Frame{{0, 1}}}, Renewal{2, Empirical{Values: []float64{1, math.Pi}}},
	} {
		classes = append(classes, Class{arrivals, Exponential{float64(i + 1)}})
	}
	return classes
}

func TestClassesKeepTheirRatesAndServices(t *testing.T) {
	jobs := generate(300_000, mixed()...)
	if !slices.IsSortedFunc(jobs, func(a, b sim.Job) int { return cmp.Or(cmp.Compare(a.Arrival, b.Arrival), int(a.Kind-b.Kind)) }) {
		t.Error("the jobs are not in order of arrival and class")
	}
	counts, work := make([]float64, len(mixedRates)), make([]float64, len(mixedRates))
	for _, job := range jobs {
		counts[job.Kind]++
		work[job.Kind] += job.End - job.Arrival
	}
	for kind, rate := range mixedRates {
		want, mean := rate*jobs[len(jobs)-1].Arrival, float64(kind+1)
		if math.Abs(counts[kind]-want) > 4*math.Sqrt(want) || math.Abs(work[kind]/mean-counts[kind]) > 4*math.Sqrt(want) {
			t.Errorf("class %d has %g jobs of mean %g, want %.0f of mean %g", kind, counts[kind], work[kind]/counts[kind], want, mean)
		}
	}
}

func TestJobsDoNotDependOnBlocks(t *testing.T) {
	for _, classes := range [][]Class{mixed(), mixed()[:1], {mixed()[0], mixed()[3]}, mixed()[6:7]} {
		source, got := Generate(classes, sim.Streams{Seed: 1}), make([]sim.Job, 5050)
		for n, rest := 1, got; len(rest) > 0; n++ {
			rest = rest[source.Next(rest[:n]):]
		}
		if !slices.Equal(got, generate(len(got), classes...)) {
			t.Errorf("%v: the jobs differ", classes)
		}
	}
}

func TestAServiceChangesOnlyItsOwnEnds(t *testing.T) {
	before := generate(5000, mixed()...)
	for kind := range int32(len(mixedRates)) {
		classes := mixed()
		classes[kind].Service = Deterministic{0.37}
		for i, job := range generate(len(before), classes...) {
			if job.Kind == kind {
				job.End = before[i].End
			}
			if job != before[i] {
				t.Fatalf("a new service for class %d turned %+v into %+v", kind, before[i], job)
			}
		}
	}
}

func TestNoRateMeansNoJobs(t *testing.T) {
	if classes := mixed(); len(generate(9, classes[1], classes[5], classes[8])) > 0 {
		t.Error("there are jobs")
	}
}

func TestFramesKeepTheirRates(t *testing.T) {
	// At the smallest scale thousands of periods pass between two jobs.
	for _, scale := range []float64{0x1p-14, 1, 64} {
		frames := []Frame{{0, scale}, {8, scale}, {5, 0}, {0, scale}, {2, scale}}
		var counts [8]float64 // of half frames
		jobs := generate(100_000, Class{Framed{frames}, Deterministic{1}})
		for _, job := range jobs {
			counts[int(2*job.Arrival/scale)%8]++
		}
		for i, rate := range []float64{0, 0, 8, 8, 0, 0, 2, 2} {
			// The last period is cut short, which may cost up to its own jobs.
			if want := rate * jobs[len(jobs)-1].Arrival / 8; math.Abs(counts[i]-want) > 4*math.Sqrt(want)+rate*scale/2 {
				t.Errorf("scale %g: half frame %d has %g jobs, want %.0f", scale, i, counts[i], want)
			}
		}
	}
}

func TestRegularJobsEndExactlyAtArrivals(t *testing.T) {
	load := 0.7 // A variable, so that products with it are rounded.
	for _, c := range []struct {
		rate, service float64
		later         int
	}{{10, 0.3, 3}, {0.1, 30, 3}, {3, 1, 3}, {1 / 0.7, 2.1, 3}, {0.1 * load, 100, 7}, {math.Pi, 5 / math.Pi, 5}, {1e-12, 2e12, 2}, {3e9, 1e-9, 3}} {
		for _, skipped := range []uint64{0, 1e8, 1e11} {
			source := Generate([]Class{regular(c.rate, Deterministic{c.service})}, sim.Streams{}).(*latticeSource)
			jobs := make([]sim.Job, 2000)
			source.Next(jobs[:1])
			source.steps *= skipped
			source.Next(jobs)
			for i, job := range jobs[:len(jobs)-c.later] {
				drift := job.Arrival*c.rate/(float64(skipped)+float64(i+1)) - 1
				if job.End != jobs[i+c.later].Arrival || math.Abs(drift) > 4e-15 {
					t.Fatalf("%+v: job %+v drifts by %g, or does not end at %v", c, job, drift, jobs[i+c.later].Arrival)
				}
			}
		}
	}
}

func TestTiesHoldBetweenClasses(t *testing.T) {
	// On paper every one of these times is a whole number of 300ths.
	for _, job := range generate(50_000,
		regular(10, Deterministic{0.31}), regular(3, Empirical{Values: []float64{0.07, 1.1}}),
		Class{Renewal{2.5, Empirical{Values: []float64{0.1, 0.7}}}, Uniform{0.2, 0.2}},
	) {
		if job.Arrival != math.Round(300*job.Arrival)/300 || job.End != math.Round(300*job.End)/300 {
			t.Fatalf("%+v is off the grid", job)
		}
	}
}

func BenchmarkGenerate(b *testing.B) {
	for _, arrivals := range []Arrivals{Poisson{1}, Renewal{1, Uniform{0, 2}}, Renewal{1, Deterministic{1}}, Framed{[]Frame{{1, 9}, {3, 9}}}} {
		for _, classes := range []int{1, 4, 1024} {
			b.Run(fmt.Sprintf("%T%v/classes=%d", arrivals, arrivals, classes), func(b *testing.B) {
				source := Generate(slices.Repeat([]Class{{arrivals, Exponential{1}}}, classes), sim.Streams{})
				block := make([]sim.Job, 128)
				for b.Loop() {
					source.Next(block)
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(block)), "ns/job")
			})
		}
	}
}
