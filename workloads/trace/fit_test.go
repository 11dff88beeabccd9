package trace

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mathext"

	"github.com/losslab/losslab/internal/testenv"
	"github.com/losslab/losslab/sim"
	"github.com/losslab/losslab/workloads"
)

// observed makes the trace that watching the classes until a time would give.
// Class k has size k+1.
func observed(tb testing.TB, until float64, classes ...workloads.Class) *Replay {
	tb.Helper()
	t := &Trace{End: until, Decimals: []int{0}, Classes: []string{defaultClass}}
	for k := range classes {
		t.Kinds.Class, t.Kinds.Sizes = append(t.Kinds.Class, 0), append(t.Kinds.Sizes, int64(k+1))
	}
	source, next := workloads.Generate(classes, sim.Streams{Seed: 1}), make([]sim.Job, 1)
	for source.Next(next); next[0].Arrival < until; source.Next(next) {
		if next[0].End > until {
			next[0].End = math.Inf(1)
		}
		t.Jobs = append(t.Jobs, next[0])
	}
	return whole(tb, t)
}

func whole(tb testing.TB, t *Trace) *Replay {
	tb.Helper()
	replay, err := t.Replay(0, math.Inf(1))
	if err != nil {
		tb.Fatal(err)
	}
	return replay
}

func mustFit(t *testing.T, r *Replay) *Fit {
	t.Helper()
	fit, err := r.Fit(t.Context(), []int64{100})
	if err != nil {
		t.Fatal(err)
	}
	return fit
}

func wantNear(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got/want-1) <= tolerance) {
		t.Errorf("%s is %.5g, want %.5g within %g%%", what, got, want, 100*tolerance)
	}
}

// spanForAThird is the length of watch in which a third of the jobs do not end.
func spanForAThird(service workloads.Distribution) float64 {
	span := 3 * service.Mean()
	for range 100 {
		span = 3 * service.Mean() * (1 - service.Tail(span))
	}
	return span
}

func TestFitAllowsForAThirdCensored(t *testing.T) {
	testenv.Lengthy(t)
	for _, service := range []workloads.Distribution{
		workloads.Exponential{Average: 10},
		workloads.Deterministic{Value: 10},
		workloads.Uniform{Max: 20},
		workloads.Gamma{Average: 10, CV: 0.5},
		workloads.Gamma{Average: 10, CV: 1.5},
		workloads.Lognormal{Average: 10, CV: 1},
		workloads.Lognormal{Average: 10, CV: 2},
		workloads.Pareto{Average: 10, Shape: 2.2},
		workloads.Empirical{Values: []float64{2, 10, 18}, Weights: []float64{1, 2, 1}},
	} {
		t.Run(fmt.Sprintf("%T%v", service, service), func(t *testing.T) {
			span := spanForAThird(service)
			rates := []float64{60_000 / span, 40_000 / span}
			replay := observed(t, span,
				workloads.Class{Arrivals: workloads.Poisson{Rate: rates[0]}, Service: service},
				workloads.Class{Arrivals: workloads.Poisson{Rate: rates[1]}, Service: service})
			wantNear(t, "the share censored", float64(replay.Censored)/float64(replay.Offered), 1.0/3, 0.02)
			fit := mustFit(t, replay)
			if len(fit.Classes) != 2 || fit.Frames != nil {
				t.Fatalf("got %d classes and the frames %v", len(fit.Classes), fit.Frames)
			}
			for k, class := range fit.Classes {
				wantNear(t, "the rate", class.Rate, rates[k], 0.05)
				wantNear(t, "the mean", class.Service.Mean(), 10, 0.05)
				if reflect.TypeOf(class.Service) != reflect.TypeOf(service) || class.GapCV != 1 {
					t.Errorf("got %#v, with gaps of cv %v", class.Service, class.GapCV)
				}
			}
		})
	}
}

// A watch so short that a third of the jobs are censored sees too little of a
// slow phase: means from 9 to 12 are then about as likely as the true 10. Fit
// has to say that it extrapolates, and get the mean from a longer watch.
func TestASlowPhaseNeedsALongerWatch(t *testing.T) {
	service := workloads.Hyperexponential{Average: 10, CV: 1.5}
	fitOver := func(span float64) Class {
		return mustFit(t, observed(t, span, workloads.Class{Arrivals: workloads.Poisson{Rate: 60_000 / span}, Service: service})).Classes[0]
	}
	if short := fitOver(spanForAThird(service)); short.Unseen < 0.15 {
		t.Errorf("only %v of the mean is said to be unseen", short.Unseen)
	}
	long := fitOver(60)
	wantNear(t, "the mean", long.Service.Mean(), 10, 0.05)
	if _, ok := long.Service.(workloads.Hyperexponential); !ok || long.Unseen > 0.1 {
		t.Errorf("got %#v, with %v unseen", long.Service, long.Unseen)
	}
}

var unitService = workloads.Exponential{Average: 1}

func TestFitFindsFrames(t *testing.T) {
	frames := []workloads.Frame{{Rate: 32, Length: 30}, {Rate: 8, Length: 70}}
	for _, cycles := range []float64{1, 4.4, 37.3} {
		scale := 40 / cycles
		scaled := []workloads.Frame{{Rate: 32, Length: 30 * scale}, {Rate: 8, Length: 70 * scale}}
		fit := mustFit(t, observed(t, 4000,
			workloads.Class{Arrivals: workloads.Framed{Frames: scaled}, Service: unitService},
			workloads.Class{Arrivals: workloads.Poisson{Rate: 5}, Service: unitService}))
		if len(fit.Frames) != 2 || fit.Repeats != (cycles > 1) || fit.Classes[1].FrameRates != nil {
			t.Errorf("over %v cycles: got %+v", cycles, fit)
			continue
		}
		for i, frame := range frames {
			wantNear(t, "a frame's rate", fit.Classes[0].FrameRates[i], frame.Rate, 0.05)
			wantNear(t, "a frame's length", fit.Frames[i], frame.Length*scale, 0.05)
		}
	}
}

func TestBurstsAreNotTakenForFrames(t *testing.T) {
	bursty := workloads.Renewal{Rate: 10, Gaps: workloads.Gamma{Average: 1, CV: 3}}
	fit := mustFit(t, observed(t, 5000, workloads.Class{Arrivals: bursty, Service: unitService}))
	wantNear(t, "the cv of the gaps", fit.Classes[0].GapCV, 3, 0.05)
	wantNear(t, "the share in batches", fit.Batched, mathext.GammaIncReg(1.0/9, 0.01/9), 0.02)
	if fit.Frames != nil {
		t.Errorf("got the frames %v", fit.Frames)
	}
}

func TestPeakedness(t *testing.T) {
	poisson := workloads.Poisson{Rate: 10}
	mixed := observed(t, 5000, workloads.Class{Arrivals: poisson, Service: unitService},
		workloads.Class{Arrivals: poisson, Service: workloads.Uniform{Max: 4}})
	for _, load := range []float64{1, 2} {
		demand := mixed.Demand(load, []int64{2})[0]
		wantNear(t, "the mean demand", demand.Mean, 50*load, 0.03)
		wantNear(t, "the peakedness of Poisson arrivals", demand.Peakedness, 1, 0.1)
	}
	wantNear(t, "the demand of the jobs that fit", mixed.Demand(1, []int64{1})[0].Mean, 10, 0.03)
	wantNear(t, "the share in batches", mustFit(t, mixed).Batched, 0.01, 0.1)

	// For renewal arrivals z = 1/(1 - φ) - load, where φ is the transform of
	// a gap at the service rate.
	even := observed(t, 5000, workloads.Class{Arrivals: workloads.Renewal{Rate: 10, Gaps: workloads.Deterministic{Value: 1}}, Service: unitService})
	wantNear(t, "the peakedness of even arrivals", even.Demand(1, []int64{1})[0].Peakedness, 1/(1-math.Exp(-0.1))-10, 0.1)
	wantNear(t, "the tail's share", mustFit(t, even).TailShare, 0.01*(1+math.Log(100)), 0.05)
}

func TestManySizesAreGroupedAndKeepTheirWork(t *testing.T) {
	text, work := []byte("arrival,duration,size\n"), 0.0
	for i := range 3000 {
		size := 1 + float64(i*7%1500)/10
		text, work = fmt.Appendf(text, "%d,%d,%.1f\n", i, 1+i%9, size), work+size*float64(1+i%9)
	}
	replay := whole(t, mustRead(t, Options{}, string(text)))
	fit, err := replay.Fit(t.Context(), []int64{1000})
	if err != nil || len(fit.Classes) != maxFitted {
		t.Fatalf("got %+v, %v", fit, err)
	}
	fitted := 0.0
	for _, class := range fit.Classes {
		fitted += class.Rate * replay.Span * class.Service.Mean() * float64(class.Size[0]) / 10
		if class.Least[0] <= 1000 && class.Most[0] > 1000 {
			t.Errorf("sizes from %v to %v mix jobs that fit with jobs that do not", class.Least, class.Most)
		}
	}
	wantNear(t, "the work", fitted, work, 0.005)
}

func TestJobsThatArriveAtOnceHaveNoRate(t *testing.T) {
	if _, err := whole(t, mustRead(t, Options{}, "arrival,end\n5,6\n5,7\n")).Fit(t.Context(), []int64{1}); !errors.Is(err, ErrNoRate) {
		t.Errorf("got %v", err)
	}
}

func TestWindowAndLoad(t *testing.T) {
	read := mustRead(t, Options{}, "arrival,end\n0,1\n0.5,4\n1,\n1.2,1.4\n1.6,9\n3,4\n")
	replay, err := read.Replay(1, 3)
	if err != nil || replay.Running != 1 || replay.Offered != 3 || replay.Censored != 1 || replay.Span != 2 {
		t.Fatalf("got %+v, %v", replay, err)
	}
	var jobs []sim.Job
	for source, next := replay.Source(2), make([]sim.Job, 1); source.Next(next) > 0; {
		jobs = append(jobs, next[0])
	}
	if want := []sim.Job{{End: 3}, {End: math.Inf(1)}, {Arrival: 0.1, End: 0.3}, {Arrival: 0.3, End: 7.7}}; !slices.Equal(jobs, want) {
		t.Errorf("got %v, want %v", jobs, want)
	}
	if _, err := read.Replay(4, 5); err == nil {
		t.Error("a window without jobs was accepted")
	}
}
