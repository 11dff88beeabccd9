package redraw

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/losslab/losslab/internal/testenv"
	"github.com/losslab/losslab/sim"
	"github.com/losslab/losslab/workloads"
)

var (
	service  = workloads.Exponential{Average: 1}
	frames   = workloads.Framed{Frames: []workloads.Frame{{Length: 1}, {Rate: 3, Length: 1}, {Rate: 9}, {Rate: 0.5, Length: 2}, {Length: 1}}}
	bursty   = workloads.Renewal{Rate: 1, Gaps: workloads.Hyperexponential{Average: 7, CV: 2}}
	regular  = workloads.Renewal{Rate: 0.7, Gaps: workloads.Deterministic{Value: 3}}
	withZero = workloads.Renewal{Rate: 1, Gaps: workloads.Empirical{Values: []float64{0, 1, 4}}}
	twoOrSix = workloads.Empirical{Values: []float64{6, 2, 9}, Weights: []float64{1, 3, 0}}
)

// framePeriod is the length of frames.
const framePeriod = 5

// classesOf gives each process a mean service of its own.
func classesOf(processes ...workloads.Arrivals) []workloads.Class {
	var classes []workloads.Class
	for i, process := range processes {
		classes = append(classes, workloads.Class{Arrivals: process, Service: workloads.Exponential{Average: float64(i + 1)}})
	}
	return classes
}

var mixes = map[string][]workloads.Class{
	"poisson": classesOf(workloads.Poisson{Rate: 1}, workloads.Poisson{}, workloads.Renewal{Rate: 3, Gaps: service}),
	"renewal": classesOf(bursty, workloads.Renewal{Rate: 2, Gaps: workloads.Gamma{Average: 5, CV: 0.3}}, workloads.Renewal{Gaps: service}, regular),
	"zero":    classesOf(workloads.Renewal{Rate: 1, Gaps: workloads.Uniform{Min: 1, Max: 2}}, withZero, workloads.Poisson{Rate: 1}),
	"framed":  classesOf(workloads.Poisson{Rate: 1}, frames, workloads.Framed{Frames: []workloads.Frame{{Length: 1}}}, bursty),
	"batched": classesOf(
		workloads.Batched{Batches: workloads.Poisson{Rate: 1}, Sizes: workloads.Geometric{Average: 2.5}},
		workloads.Batched{Batches: withZero, Sizes: twoOrSix, SharedService: true},
		workloads.Batched{Batches: frames, Sizes: workloads.Deterministic{Value: 3}},
		workloads.Poisson{Rate: 2},
	),
}

// ways are ways to take the next job, none of which may change the law.
var ways = map[string]func(*Arrivals) sim.Job{
	"straight": (*Arrivals).Next,
	"restored": func(a *Arrivals) sim.Job {
		a.Save(0)
		a.Restore(0)
		return a.Next()
	},
	// Were any of a future kept, looking at it first would favour the late jobs.
	"after looking ahead": func(a *Arrivals) sim.Job {
		a.Save(1)
		a.Restore(1)
		first := a.Next()
		a.Save(0)
		second := a.Next()
		a.Restore(1)
		if second.Arrival-first.Arrival < 0.2 {
			a.Next()
			a.Next()
			a.Restore(1)
		}
		return a.Next()
	},
}

type feature struct {
	name  string
	class int32
}

// features measures the jobs once for each instant of a class, so that a feature's
// values are independent, or nearly so.
func features(jobs []sim.Job) map[feature][]float64 {
	measured, last := map[feature][]float64{}, map[int32]float64{}
	for len(jobs) > 0 {
		first, size, services := jobs[0], 1, 1
		for ; size < len(jobs) && jobs[size].Arrival == first.Arrival && jobs[size].Kind == first.Kind; size++ {
			if jobs[size].End != jobs[size-1].End {
				services++
			}
		}
		add := func(name string, value float64) {
			// Rounded, because the same gap may differ in its last digits.
			measured[feature{name, first.Kind}] = append(measured[feature{name, first.Kind}], math.Round(value*1e6))
		}
		add("gap", first.Arrival-last[first.Kind])
		// In tenths, whose edges miss the instants of the regular classes, since those drift by rounding.
		add("phase", math.Floor(10*math.Mod(first.Arrival+0.007, framePeriod)))
		add("size", float64(size))
		add("services in a batch", float64(services))
		add("last service", jobs[size-1].End-first.Arrival)
		last[first.Kind], jobs = first.Arrival, jobs[size:]
	}
	return measured
}

func checkAlike(t *testing.T, what string, got, want []float64) {
	t.Helper()
	slices.Sort(got)
	slices.Sort(want)
	limit := critical * math.Sqrt(1/float64(len(got))+1/float64(len(want)))
	if distance := stat.KolmogorovSmirnov(got, nil, want, nil); len(got) == 0 || !(distance <= limit) {
		t.Errorf("%s: %d values lie %.4f from the %d of Generate, above %.4f", what, len(got), distance, len(want), limit)
	}
}

func checkMixes(t *testing.T, count int) {
	t.Helper()
	for mix, classes := range mixes {
		jobs := make([]sim.Job, count)
		workloads.Generate(classes, sim.Streams{Seed: 1}).Next(jobs)
		want := features(jobs)
		for way, next := range ways {
			arrivals := NewArrivals(classes, sim.Streams{Seed: 1})
			for i := range jobs {
				jobs[i] = next(arrivals)
			}
			checkOrder(t, jobs)
			got := features(jobs)
			if len(got) != len(want) {
				t.Errorf("%s, %s: the classes with jobs are not those of Generate", mix, way)
			}
			for f := range want {
				checkAlike(t, fmt.Sprintf("%s, %s: %s of class %d", mix, way, f.name, f.class), got[f], want[f])
			}
		}
	}
}

func checkOrder(t *testing.T, jobs []sim.Job) {
	t.Helper()
	for i, job := range jobs[1:] {
		if before := jobs[i]; !(job.Arrival > before.Arrival || job.Arrival == before.Arrival && job.Kind >= before.Kind) {
			t.Fatalf("%v comes after %v", job, before)
		}
	}
}

func TestArrivalsHaveTheLawOfGenerate(t *testing.T) { checkMixes(t, 20000) }

func TestArrivalsHaveTheLawOfGenerateClosely(t *testing.T) {
	testenv.Exhaustive(t)
	checkMixes(t, 500000)
}

// A Restore that kept any of the future would keep the law of a single path too.
// So here many futures of one past must have the law of its next job.
func TestRestoreRedrawsTheGapInProgress(t *testing.T) {
	gaps := workloads.Gamma{Average: 1, CV: 0.5}
	for _, c := range []struct {
		process  workloads.Arrivals
		survival func(float64) float64 // of the first arrival
	}{
		{workloads.Poisson{Rate: 0.5}, func(x float64) float64 { return math.Exp(-x / 2) }},
		{workloads.Renewal{Rate: 0.25, Gaps: gaps}, func(x float64) float64 { return Survival(gaps, x/4) }},
		{frames, func(x float64) float64 {
			periods, rest := math.Floor(x/framePeriod), math.Mod(x, framePeriod)
			return math.Exp(-4*periods - 3*min(max(rest-1, 0), 1) - 0.5*min(max(rest-2, 0), 2))
		}},
	} {
		for _, now := range []float64{0.5, 1.5} {
			marker := workloads.Renewal{Rate: 1 / now, Gaps: workloads.Deterministic{Value: 1}}
			a := NewArrivals(classesOf(c.process, marker), sim.Streams{Seed: 1})
			for a.Save(0); a.Next().Kind != 1; {
				a.Restore(0)
			}
			a.Save(1)
			checkLaw(t, fmt.Sprintf("%T from %g", c.process, now), 3000, func() float64 {
				a.Restore(1)
				job := a.Next()
				for job.Kind != 0 {
					job = a.Next()
				}
				return job.Arrival
			}, func(x float64) float64 { return c.survival(max(x, now)) / c.survival(now) })
		}
	}
}

func TestRestoreRedrawsTheRestOfABatch(t *testing.T) {
	sizes := workloads.Empirical{Values: []float64{1, 2, 3, 5}, Weights: []float64{4, 1, 2, 1}}
	for _, shared := range []bool{false, true} {
		a := NewArrivals(classesOf(workloads.Batched{Batches: regular, Sizes: sizes, SharedService: shared}), sim.Streams{Seed: 1})
		var first sim.Job
		for a.Save(0); ; a.Restore(0) {
			if first = a.Next(); a.Next().Arrival == first.Arrival {
				break
			}
		}
		a.Save(1)
		checkLaw(t, "the size, given two jobs", 3000, func() float64 {
			a.Restore(1)
			size := 2.0
			for job := a.Next(); job.Arrival == first.Arrival; job = a.Next() {
				if size++; (job.End == first.End) != shared {
					t.Fatalf("SharedService is %t, but %v follows %v", shared, job, first)
				}
			}
			return size
		}, func(x float64) float64 { return Survival(sizes, max(x, 1)) / Survival(sizes, 1) })
	}
}

func TestSharingLastsWhileABatchMayGoOn(t *testing.T) {
	a := NewArrivals(classesOf(
		workloads.Batched{Batches: bursty, Sizes: twoOrSix, SharedService: true},
		workloads.Batched{Batches: bursty, Sizes: twoOrSix},
		workloads.Batched{Batches: bursty, Sizes: workloads.Geometric{Average: 2}, SharedService: true},
		bursty,
	), sim.Streams{Seed: 1})
	check := func(want ...bool) {
		t.Helper()
		if got := []bool{a.Sharing(0), a.Sharing(1), a.Sharing(2), a.Sharing(3)}; !slices.Equal(got, want) {
			t.Fatalf("Sharing is %v, want %v", got, want)
		}
	}
	check(false, false, false, false)
	last, come := sim.Job{}, 0
	for range 2000 {
		job := a.Next()
		if job.Arrival != last.Arrival {
			come = 0
		}
		last, come = job, come+1
		a.Save(0)
		a.Next()
		a.Restore(0)
		check(job.Kind == 0 && come < 6, false, job.Kind == 2, false)
	}
}

// Two classes whose first gaps may be 0 meet at time 0, where no rounding comes in.
func TestRestoreAtTimeZero(t *testing.T) {
	const runs = 3000
	a := NewArrivals(classesOf(withZero, withZero), sim.Streams{Seed: 1})
	a.Save(1)
	checkLaw(t, "the second class's jobs at time 0", runs, func() float64 {
		a.Restore(1)
		jobs := 0.0
		for job := a.Next(); job.Arrival == 0; job = ways["restored"](a) {
			jobs += float64(job.Kind)
		}
		return jobs
	}, func(x float64) float64 { return math.Pow(3, -math.Floor(x)-1) })
}

func TestTiedClassesStayInOrder(t *testing.T) {
	for _, next := range ways {
		a, jobs := NewArrivals(classesOf(withZero, regular, withZero, regular), sim.Streams{Seed: 1}), make([]sim.Job, 3000)
		for i := range jobs {
			jobs[i] = next(a)
		}
		checkOrder(t, jobs)
	}
}

func TestTied(t *testing.T) {
	constant, poisson := workloads.Deterministic{Value: 1}, workloads.Poisson{Rate: 1}
	class := func(a workloads.Arrivals, s workloads.Distribution) workloads.Class {
		return workloads.Class{Arrivals: a, Service: s}
	}
	for what, c := range map[string]struct {
		classes []workloads.Class
		want    bool
	}{
		"discrete services alone": {[]workloads.Class{class(poisson, constant), class(bursty, twoOrSix), class(frames, constant)}, false},
		"discrete gaps alone":     {classesOf(regular, bursty), false},
		"both in one class":       {[]workloads.Class{class(withZero, workloads.Uniform{Min: 2, Max: 2})}, true},
		"each in a class":         {[]workloads.Class{class(poisson, twoOrSix), class(regular, service)}, true},
		"two with discrete gaps":  {classesOf(regular, workloads.Batched{Batches: withZero, Sizes: constant}), true},
		"idle classes": {[]workloads.Class{
			class(regular, service), class(workloads.Poisson{}, constant), class(workloads.Renewal{Gaps: constant}, constant),
		}, false},
	} {
		if got := Tied(c.classes); got != c.want {
			t.Errorf("%s: Tied is %t", what, got)
		}
	}
}

func TestGoingBackDoesNotAllocate(t *testing.T) {
	for mix, classes := range mixes {
		a := NewArrivals(classes, sim.Streams{Seed: 1})
		hundredJobs := func() {
			for range 100 {
				ways["after looking ahead"](a)
			}
		}
		if allocations := testing.AllocsPerRun(5, hundredJobs); allocations > 0 {
			t.Errorf("%s: %g allocations in 100 jobs", mix, allocations)
		}
	}
}

func BenchmarkArrivals(b *testing.B) {
	poisson := func(count int) []workloads.Class {
		return classesOf(slices.Repeat([]workloads.Arrivals{workloads.Poisson{Rate: 1}}, count)...)
	}
	for _, c := range []struct {
		name    string
		classes []workloads.Class
	}{
		{"poisson1", poisson(1)}, {"poisson4", poisson(4)}, {"poisson100", poisson(100)},
		{"renewal", mixes["renewal"]}, {"framed", classesOf(frames)}, {"batched", mixes["batched"]},
	} {
		a := NewArrivals(c.classes, sim.Streams{Seed: 1})
		b.Run("Next/"+c.name, func(b *testing.B) {
			for b.Loop() {
				a.Next()
			}
		})
		b.Run("Restore/"+c.name, func(b *testing.B) {
			for a.Save(0); b.Loop(); {
				a.Restore(0)
			}
		})
	}
}
