package experiments_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/losslab/losslab/internal/testenv"
	"github.com/losslab/losslab/results"
)

func TestTheTableDoesNotDependOnHowTasksAreDone(t *testing.T) {
	for _, setting := range []string{"run.replications=3", "run.precision=0.03"} {
		sets := []string{"run.jobs=5000", "sweep.policy=[first-fit, random]", "sweep.servers.count=1..2", setting}
		want := csvOf(t, runOn(t, 1, threeClasses, sets...))
		if got := csvOf(t, runOn(t, 5, threeClasses, sets...)); got != want {
			t.Errorf("%s: 5 workers give another table than 1", setting)
		}
		e := load(t, threeClasses, sets...)
		stored := make([][]byte, e.Tasks())
		var work atomic.Int64
		for task := range slices.Backward(stored) {
			var err error
			if stored[task], err = e.Do(t.Context(), task, func(jobs int64) { work.Add(jobs) }); err != nil {
				t.Fatal(err)
			}
		}
		table, err := e.Assemble(t.Context(), func(task int) ([]byte, error) { return stored[task], nil })
		if err != nil || csvOf(t, table) != want {
			t.Errorf("%s: tasks done backwards give another table (error %v)", setting, err)
		}
		if float64(work.Load()) != e.Jobs() {
			t.Errorf("%s: progress added up to %d of %g", setting, work.Load(), e.Jobs())
		}
	}
}

func TestATaskKeepsItsKeyAndBytesInALargerSweep(t *testing.T) {
	small := load(t, threeClasses, "run.jobs=1000")
	large := load(t, threeClasses, "run.jobs=1000", "run.replications=4", "sweep.servers.count=1..3")
	keys := map[[16]byte]int{}
	for task := range large.Tasks() {
		keys[large.Task(task).Key] = task
	}
	same, found := keys[small.Task(0).Key]
	if !found || len(keys) != 12 {
		t.Fatalf("found %t among %d distinct keys, want true and 12", found, len(keys))
	}
	before, err1 := small.Do(t.Context(), 0, nil)
	after, err2 := large.Do(t.Context(), same, nil)
	if err := errors.Join(err1, err2); err != nil || !slices.Equal(before, after) {
		t.Errorf("the same key gave other bytes (error %v)", err)
	}
}

func TestDamagedResultsAreAnErrorAndNoPanic(t *testing.T) {
	e := load(t, erlang(2, 1), "run.jobs=100", "run.batches=2")
	whole, err := e.Do(t.Context(), 0, nil)
	if err != nil {
		t.Fatal(err)
	}
	for length := range whole {
		if _, err := e.Assemble(t.Context(), func(int) ([]byte, error) { return whole[:length], nil }); err == nil {
			t.Fatalf("the first %d of %d bytes were taken for a result", length, len(whole))
		}
	}
}

func TestEveryPolicyAndCountMeetsTheSameJobs(t *testing.T) {
	table := run(t, threeClasses, "run.jobs=20001", "sweep.servers.count=[1, 9]", "sweep.policy=[first-fit, ffd, random]")
	first := rowOf(t, table.Point(0), results.Offered, results.Class("large"), results.Simulated).Value
	for point := range table.Points() {
		large := rowOf(t, point, results.Offered, results.Class("large"), results.Simulated).Value
		if all := simulated(t, point, results.Offered).Value; all != 20001 || large != first {
			t.Errorf("point %d was offered %g jobs, %g of them large; want 20001 and %g", point.Number, all, large, first)
		}
	}
}

func TestPairedDifferenceIsSharperThanItsParts(t *testing.T) {
	table := run(t, threeClasses, "run.jobs=1e5", "sweep.policy=[first-fit, ffd]")
	base, other := table.Point(0), table.Point(1)
	difference := simulated(t, other, results.Profit.Difference())
	alone := simulated(t, other, results.Profit)
	if want := alone.Value - simulated(t, base, results.Profit).Value; math.Abs(difference.Value-want) > 1e-9 {
		t.Errorf("the difference is %g, want %g", difference.Value, want)
	}
	truth := exact(t, other, results.Profit).Value - exact(t, base, results.Profit).Value
	if width := difference.High - difference.Low; width > alone.High-alone.Low || math.Abs(difference.Value-truth) > width {
		t.Errorf("got %+v for a true difference of %g, beside %+v", difference, truth, alone)
	}
}

func TestWarmupWaitsForASlowSystem(t *testing.T) {
	for name, c := range map[string]struct {
		scenario string
		metric   results.Metric
		sets     []string
	}{
		"many slots": {erlang(11000, 10000), results.Utilization, []string{"run.jobs=3e5"}},
		// Nothing in the workload tells that the buffer takes 20,000 jobs to fill.
		"long buffer": {erlang(1, 1.25), results.QueueLength, []string{"run.jobs=5e4", "policy={name: shifted-n, always_on: 1, buffer: 4000}"}},
	} {
		table := run(t, c.scenario, c.sets...)
		wantNote(t, table, "the warm-up cut")
		warm := exact(t, table.Point(0), c.metric)
		cold := exact(t, run(t, c.scenario, append(c.sets, "run.warmup=0")...).Point(0), c.metric)
		if math.Abs(warm.Error) > 0.01 || cold.Error < 0.02 || cold.Verdict != results.Inconclusive {
			t.Errorf("%s: with warm-up %+v, and without %+v", name, warm, cold)
		}
	}
}

func TestNoLossIsABoundAndNeverAnAgreement(t *testing.T) {
	point := run(t, erlang(30, 10), "run.jobs=1e4").Point(0)
	row, model := simulated(t, point, results.Blocking), exact(t, point, results.Blocking)
	if row.Value != 0 || row.High < 3e-4 || model.Verdict != results.Inconclusive || !strings.Contains(row.Note, "jobs would settle it") {
		t.Errorf("got %+v and %+v", row, model)
	}
}

func TestAShortRunSaysSo(t *testing.T) {
	for _, jobs := range []string{"1", "2", "7", "3000"} {
		table := run(t, erlang(1000, 1000), "run.jobs="+jobs)
		if text := csvOf(t, table); strings.Contains(text, "NaN") || strings.Contains(text, ",agrees") || strings.Contains(text, ",differs") {
			t.Errorf("%s jobs gave\n%s", jobs, text)
		}
		if note := simulated(t, table.Point(0), results.Utilization).Note; !strings.Contains(note, "too short") {
			t.Errorf("%s jobs: the note is %q", jobs, note)
		}
	}
}

func TestServicesFinerThanTheClockAreNotJudged(t *testing.T) {
	point := run(t, erlang(2, 1), "classes.job.service.mean=1e-14", "run.jobs=1e4").Point(0)
	if note := simulated(t, point, results.Utilization).Note; !strings.Contains(note, "clock") || exact(t, point, results.Utilization).Verdict != results.Inconclusive {
		t.Errorf("got %+v", point.Rows)
	}
}

// BenchmarkShortPoint shows what a point costs beside its jobs.
func BenchmarkShortPoint(b *testing.B) {
	e := load(b, erlang(4, 24), "servers.count=8", "run.jobs=1000", "policy=random")
	for b.Loop() {
		if _, err := e.Run(b.Context(), 1, nil); err != nil {
			b.Fatal(err)
		}
	}
}

func TestPrecision(t *testing.T) {
	testenv.Lengthy(t)
	for _, replications := range []string{"1", "3"} {
		point := run(t, erlang(20, 18), "run.jobs=1000", "run.precision=0.02", "run.replications="+replications).Point(0)
		row := simulated(t, point, results.Blocking)
		if relative := (row.High - row.Low) / 2 / row.Value; relative > 0.02 || relative < 0.005 {
			t.Errorf("%s replications stopped at a relative half-width of %g", replications, relative)
		}
	}
	table := run(t, erlang(20, 18), "run.jobs=1000", "run.precision=0.001", "run.max_jobs=50000")
	wantNote(t, table, "run.max_jobs")
	if offered := simulated(t, table.Point(0), results.Offered).Value; offered != 50000 {
		t.Errorf("ran %g jobs, want all of the 50000 allowed", offered)
	}
}

func TestFramesAreMeasuredInWholeCycles(t *testing.T) {
	testenv.Lengthy(t)
	// All 1,000 jobs of a cycle come in its first tenth, so any other length shows.
	frames := "classes.job.arrivals={frames: [{rate: 100, length: 10}, {rate: 0, length: 90}]}"
	point := run(t, erlang(1000, 1), frames, "run.time=2030").Point(0)
	if row := simulated(t, point, results.Utilization); math.Abs(row.Value-0.01) > 3e-4 || row.High-row.Low > 1e-3 {
		t.Errorf("got %+v, want 0.01 within a narrow interval", row)
	}
	if note := simulated(t, run(t, erlang(1000, 1), frames, "run.time=5").Point(0), results.Utilization).Note; !strings.Contains(note, "part of a cycle") {
		t.Errorf("a twentieth of a cycle has the note %q", note)
	}
}

func TestAClassTooBigIsAlwaysLost(t *testing.T) {
	point := run(t, threeClasses, "run.jobs=2e4", "classes.large.size=9").Point(0)
	row := rowOf(t, point, results.Blocking, results.Class("large"), results.Simulated)
	model := rowOf(t, point, results.Blocking, results.Class("large"), results.Exact)
	if row.Value != 1 || model.Value != 1 || model.Verdict != results.Agrees {
		t.Errorf("got %+v and %+v", row, model)
	}
}

func TestARunCanBeCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	if _, err := load(t, erlang(20, 18), "run.jobs=1e12").Run(ctx, 1, func(int64) { cancel() }); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
