package experiments_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/losslab/losslab/experiments"
	"github.com/losslab/losslab/internal/testenv"
	"github.com/losslab/losslab/results"
)

func TestCorrectSystemsAtTheEdgesDoNotDiffer(t *testing.T) {
	testenv.Lengthy(t)
	rareAndHeavy := `
servers: {capacity: 20}
classes:
  - {name: web, arrivals: {rate: 100}, service: {mean: 0.01}}
  - {name: batch, arrivals: {rate: 0.001}, service: {mean: 10}, size: 4}
`
	// Servers are often full for a moment, and seldom for long.
	twoTimeScales := `
servers: {count: 3, capacity: 4}
policy: random
classes:
  - {size: 2, arrivals: {rate: 0.006}, service: {mean: 30}}
  - {size: 3, arrivals: {rate: 0.6}, service: {mean: 0.01}}
`
	for name, c := range map[string]struct {
		scenario string
		sets     []string
	}{
		"never idle":          {erlang(10, 50), []string{"policy={name: shifted-n, always_on: 1, buffer: 10}"}},
		"slots in step":       {erlang(100, 300), []string{"classes.job.service.dist=deterministic", "run.replications=10"}},
		"a class never seen":  {rareAndHeavy, []string{"run.replications=5"}},
		"five jobs":           {erlang(10, 0.01), []string{"run.time=200", "run.replications=5"}},
		"two time scales":     {twoTimeScales, nil},
		"a tiny rate":         {erlang(10, 1e-15), nil},
		"power without a dip": {erlang(4, 30), []string{"servers.power={idle: 80, per_unit: 0}"}},
	} {
		for seed := range 5 {
			for _, row := range run(t, c.scenario+"run: {jobs: 1e4}", append(c.sets, fmt.Sprint("run.seed=", seed))...).Point(0).Rows {
				if row.Kind == results.Exact && row.Verdict == results.Differs {
					t.Errorf("%s, seed %d: %+v", name, seed, row)
				}
			}
		}
	}
}

func TestARunSaysWhichValuesAnUnseenSwitchLeavesOpen(t *testing.T) {
	waiting := []results.Metric{results.Wait, results.QueueLength}
	for _, c := range []struct {
		scenario, note string
		open           []results.Metric
	}{
		{shiftedN(400, 100, 400, 50, 160), "never stopped", waiting},
		{shiftedN(400, 100, 400, 50, 70), "never started", []results.Metric{results.Migrations}},
		{shiftedN(400, 100, 400, 50, 140), "switched too seldom", waiting},
	} {
		point := run(t, c.scenario, "run.jobs=1e5", "servers.power={idle: 60, per_unit: 5}").Point(0)
		for _, metric := range append(c.open, results.Cost, results.ActiveServers, results.Power) {
			row := simulated(t, point, metric)
			if !strings.Contains(row.Note, c.note) || !strings.Contains(row.Note, "jobs") {
				t.Errorf("want %q and a cure beside %+v", c.note, row)
			}
			if truth, known := exactValue(point, metric, results.All); known && (!covers(row, truth) || exact(t, point, metric).Verdict != results.Inconclusive) {
				t.Errorf("%s: %+v stands beside %+v", c.note, exact(t, point, metric), row)
			}
		}
	}
	point := run(t, shiftedN(400, 100, 230, 50, 112), "run.jobs=2e5").Point(0)
	if row := simulated(t, point, results.Cost); row.Note != "" || exact(t, point, results.Cost).Verdict != results.Agrees {
		t.Errorf("a hundred cycles gave %+v", row)
	}
}

func TestABufferThatIsNeverReachedLeavesTheRunInDoubt(t *testing.T) {
	for seed := range 3 {
		// In the end the buffer is full, and 1% of the jobs are lost.
		point := run(t, shiftedN(10, 10, 11, 2000, 10.1), "run.jobs=3000", "run.replications=20", fmt.Sprint("run.seed=", seed)).Point(0)
		for _, metric := range []results.Metric{results.Blocking, results.Wait, results.Cost} {
			if row := simulated(t, point, metric); !strings.Contains(row.Note, "raise run.warmup") || exact(t, point, metric).Verdict != results.Inconclusive {
				t.Errorf("seed %d: %+v stands beside %+v", seed, exact(t, point, metric), row)
			}
		}
	}
}

func TestPoliciesThatHappenToAgreeStillHaveAnIntervalOfTheirDifference(t *testing.T) {
	// With one size of job they treat every job alike, but a run cannot know that.
	point := run(t, shiftedN(4, 4, 5, 10, 3.5), "run.jobs=2e4", "classes.1.revenue=2",
		"sweep.policy=[{name: shifted-n, always_on: 4, buffer: 10}, {name: shifted-n, always_on: 4, threshold: 6, buffer: 10}]").Point(1)
	for _, metric := range []results.Metric{
		results.Blocking, results.Utilization, results.Revenue, results.Cost, results.Profit, results.Wait, results.WaitP95, results.Delayed,
	} {
		if row := simulated(t, point, metric.Difference()); row.Value != 0 || row.Low >= 0 || row.High <= 0 {
			t.Errorf("got %+v", row)
		}
	}
}

func TestNoIntervalGoesBeyondWhatIsPossible(t *testing.T) {
	const scenario = `
servers: {count: 4, capacity: 1, power: {idle: 60, per_unit: 5}}
classes: {arrivals: {rate: 1}, service: {mean: 1}, revenue: 3, latency: 1, utility: {best: 2, worst: 3, priority: 0.5}}
policy: {name: shifted-n, always_on: 1, threshold: 4, buffer: 6}
costs: {server: 2, standby: 1, waiting: 5, loss: 100, migration: 1}
sweep: {load: [0.01, 1, 100], run.jobs: [3, 20, 500], run.seed: 1..3}
`
	limits := map[results.Metric][2]float64{
		results.Blocking: {0, 1}, results.Utilization: {0, 1}, results.Utility: {0, 2}, results.Power: {0, 260},
		results.ActiveServers: {1, 4}, results.QueueLength: {0, 6}, results.Cost: {5, math.Inf(1)},
	}
	highestUtility := 0.0
	for point := range run(t, scenario).Points() {
		for _, row := range point.Rows {
			limit, limited := limits[row.Metric]
			if !limited {
				limit[1] = math.Inf(1)
			}
			const rounding = 1e-9
			if row.HasInterval && row.Metric != results.Profit && !(limit[0]-rounding <= row.Low && covers(row, row.Value) && row.High <= limit[1]+rounding) {
				t.Errorf("%v: %+v", point.Settings, row)
			}
		}
		highestUtility = max(highestUtility, simulated(t, point, results.Utility).Value)
	}
	if highestUtility != 2 {
		t.Errorf("jobs of priority 0.5 earned at most %g, want 2", highestUtility)
	}
}

func TestVeryShortReplicationsAreNotBiased(t *testing.T) {
	testenv.Lengthy(t)
	point := run(t, erlang(10, 8), "run.jobs=5", "run.replications=5000").Point(0)
	// Measuring from a fixed time, and not from an arrival, gives a third too little.
	if row := exact(t, point, results.Blocking); math.Abs(row.Error) > 0.12 {
		t.Errorf("got %+v", row)
	}
}

func TestASearchDoesNotVouchForADoubtfulRun(t *testing.T) {
	table := optimize(t, fewestServers, "run.jobs=2e4", "policy=random", "servers.capacity=8",
		"classes.1.arrivals={frames: [{rate: 2, length: 1e5}, {rate: 20, length: 1e5}]}")
	wantNote(t, table, "only part of a cycle")
	for point := range table.Points() {
		if point.Regret != nil {
			t.Errorf("a run that saw one frame gave a regret: %+v", point)
		}
	}
	if advice := table.Conclusion(); !strings.Contains(advice, "by frame-mixture") {
		t.Errorf("the advice is %q", advice)
	}
}

func TestNoLossDoesNotMeetABoundOutOfReach(t *testing.T) {
	table := optimize(t, fewestServers, "run.jobs=2e4", "run.estimator=plain", "optimize.subject_to.blocking=<= 1e-9")
	wantOptima(t, table, results.Simulation)
	wantOptima(t, table, anyExact, 35)
	wantNote(t, table, "too few events to confirm")
}

// endless is a trace of one job a second, each of 10 s but for two that never end.
func endless() string {
	var rows strings.Builder
	rows.WriteString("arrival,end\n")
	for second := range 5000 {
		if second%2500 == 0 {
			fmt.Fprintf(&rows, "%d,\n", second)
		} else {
			fmt.Fprintf(&rows, "%d,%d\n", second, second+1+second*7%19)
		}
	}
	return rows.String()
}

const replayed = "servers: {capacity: 100}\ntrace: {files: [jobs.csv]}\n"

func TestModelsOfATraceMeetTheLoadOfItsReplay(t *testing.T) {
	point := replayWith(t, oneTrace(endless()), replayed).Point(0)
	if row := rowOf(t, point, results.Utilization, results.All, results.Approximation); math.Abs(row.Error) > 0.01 {
		t.Errorf("got %+v", row)
	}
}

func TestATraceIsAccountedForInASearchAndBeyondItsEnd(t *testing.T) {
	files := oneTrace(endless())
	goal := "optimize: {vary: {servers.count: 1..2}, minimize: blocking}"
	wantNote(t, searchWith(t, 0, replayed+goal, experiments.Options{Files: files}), "censored")
	wantNote(t, replayWith(t, files, replayed, "run.jobs=1e6"), "the trace has only 5000 jobs")
	_, err := experiments.Load(t.Context(), []byte(replayed), experiments.Options{Files: files, Sets: []string{"run.warmup=1e9"}})
	if err == nil || !strings.Contains(err.Error(), "leaves nothing to measure") {
		t.Errorf("got %v", err)
	}
}
