package experiments_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/losslab/losslab/internal/testenv"
	"github.com/losslab/losslab/results"
)

const (
	splitting = "run.estimator=splitting"
	wasSplit  = "the estimator is splitting for blocking"
)

// wantSplitsToAgree holds every blocking of a point to its exact value.
func wantSplitsToAgree(t *testing.T, table *results.Table) {
	t.Helper()
	wantNote(t, table, wasSplit)
	for _, row := range splitRows(table.Point(0)) {
		model := rowOf(t, table.Point(0), results.Blocking, row.Scope, results.Exact)
		// That is about four standard errors.
		if halfWidth := (row.High - row.Low) / 2; model.Verdict != results.Agrees || max(model.Value-row.Value, row.Value-model.Value) > 2*halfWidth {
			t.Errorf("got %+v beside %+v", row, model)
		}
	}
}

func TestARunThatSeesTooFewLossesTurnsToSplitting(t *testing.T) {
	testenv.Lengthy(t)
	table := run(t, erlang(12, 1.5), "run.precision=0.25")
	wantSplitsToAgree(t, table)
	if row := simulated(t, table.Point(0), results.Blocking); row.High-row.Low > 0.5*row.Value {
		t.Errorf("the precision was not reached: %+v", row)
	}
	if offered := simulated(t, table.Point(0), results.Offered).Value; offered != 1e6 {
		t.Errorf("the plain run has %g jobs", offered)
	}
}

func TestOtherRunsAreNotSplit(t *testing.T) {
	testenv.Lengthy(t)
	for _, sets := range [][]string{
		{"run.jobs=1e4"}, {"run.precision=0.2", "load=4"},
		{"run.precision=0.2", "run.max_jobs=2e6", "run.estimator=plain"}, {"run.precision=0.2", "run.max_jobs=2e6", controlled},
	} {
		if table := run(t, erlang(12, 1.5), sets...); hasNote(table, "splitting") {
			t.Errorf("%v: the notes are %+v", sets, table.Notes)
		}
	}
}

func TestSplittingChangesOnlyTheBlockingAndIsTheSameOnAnyWorkers(t *testing.T) {
	text, sets := erlang(8, 1.5), []string{"run.jobs=1e4", "run.replications=2"}
	plain, split := csvOf(t, run(t, text, sets...)), csvOf(t, runOn(t, 1, text, append(sets, splitting)...))
	if csvOf(t, runOn(t, 5, text, append(sets, splitting)...)) != split {
		t.Error("the table depends on the workers")
	}
	for line := range strings.Lines(plain) {
		if strings.Contains(split, line) == strings.Contains(line, ",blocking,") {
			t.Errorf("the plain run has %sand the split one\n%s", line, split)
		}
	}
}

func TestARunThatCannotBeSplitSaysWhy(t *testing.T) {
	queue := erlang(4, 1) + "queue: {limit: 9}\n"
	frames := func(length float64) string {
		return fmt.Sprintf("{arrivals: {frames: [{rate: 1, length: %v}, {rate: 2, length: 1}]}, service: {mean: 1}}", length)
	}
	for reason, c := range map[string]struct{ scenario, set string }{
		"the policy shifted-n cannot go back": {shiftedN(20, 8, 12, 5, 9), "load=1"},
		"easy backfilling":                    {queue, "queue.backfill=easy"},
		"the queue's order":                   {queue, "queue.order=shortest"},
		"share their service":                 {queue, "classes.job.arrivals.batch={mean: 2, shared_service: true}"},
		"loses no job":                        {erlang(4, 1), "queue={}"},
		"evenly spaced":                       {erlang(4, 1), "classes.job={name: job, arrivals: {rate: 1, dist: deterministic}, service: {mean: 2, dist: deterministic}}"},
		"no cycle in common":                  {"servers: {capacity: 9}\nclasses: [" + frames(1) + ", " + frames(1.41421356237) + "]\n", "load=1"},
		"too many ways":                       {"servers: {count: 8, capacity: 9}\nclasses: {arrivals: {rate: 1}, service: {mean: 1}}\n", "policy={name: random, weights: [1, 2, 3, 4, 5, 6, 7, 8]}"},
		"than run.max_jobs allows":            {erlang(100, 50), "run.max_jobs=2e4"},
	} {
		plain, table := run(t, c.scenario, "run.jobs=5000", c.set), run(t, c.scenario, "run.jobs=5000", c.set, splitting)
		wantNote(t, table, reason)
		if got, want := simulated(t, table.Point(0), results.Blocking), simulated(t, plain.Point(0), results.Blocking); got.Value != want.Value || got.High != want.High {
			t.Errorf("%s: got %+v, want the plain %+v", reason, got, want)
		}
	}
	wantNote(t, replayWith(t, oneTrace("arrival,duration\n0,5\n1,5\n2,5\n"), "servers: {capacity: 2}"+jobsFile, splitting), "a trace has only one future")
}

// In each of these, the way to a loss that looks nearest is not the likeliest.
func TestSplittingFindsEveryWayToALoss(t *testing.T) {
	testenv.Exhaustive(t)
	for name, text := range map[string]string{
		"either resource": `
servers: {capacity: {cpu: 57, memory: 60}}
classes:
  - {size: {cpu: 4, memory: 1}, arrivals: {rate: 1.25}, service: {mean: 1}}
  - {size: {cpu: 1, memory: 4}, arrivals: {rate: 0.43}, service: {mean: 2}}`,
		"unlike servers": `
servers: [{capacity: 8}, {capacity: 100}]
policy: {name: random, weights: [0.2, 52]}
classes: {arrivals: {rate: 52.2}, service: {mean: 1}}`,
		"a short burst": `
servers: {capacity: 45}
classes: {arrivals: {frames: [{rate: 15, length: 5}, {rate: 0, length: 5}, {rate: 190, length: 0.1}, {rate: 0, length: 5}]}, service: {mean: 1}}`,
		"a queue that stands still": erlang(10, 4) + "queue: {patience: 2.5}",
		"a slow class": `
servers: {capacity: 24}
classes: [{arrivals: {rate: 2}, service: {mean: 1}}, {arrivals: {rate: 0.1}, service: {mean: 30}}]`,
	} {
		t.Run(name, func(t *testing.T) { wantSplitsToAgree(t, run(t, text, "run.precision=0.25")) })
	}
}

func TestSplittingFindsTheOverflowBehindOneLongJob(t *testing.T) {
	testenv.Exhaustive(t)
	// This is M/G/1/K, solved by the chain that is embedded at its departures.
	const want = 4.51e-20
	table := run(t, erlang(1, 0.3), "classes.job.service={mean: 1, dist: lognormal, cv: 0.5}", "queue={limit: 30}", "run.precision=0.3")
	if row := simulated(t, table.Point(0), results.Blocking); row.Note != "" || math.Abs(row.Value-want) > row.High-row.Low {
		t.Errorf("got %+v, want %g", row, want)
	}
}

func TestLostJobsArePricedByTheSplitBlocking(t *testing.T) {
	testenv.Lengthy(t)
	table := run(t, erlang(10, 1)+"costs: {server: 5, loss: 1e8}\nsweep: {policy: [first-fit, best-fit]}", "classes.job.revenue=7", "run.jobs=2e4", splitting)
	point := table.Point(1)
	blocking, cost := simulated(t, point, results.Blocking), simulated(t, point, results.Cost)
	for _, pair := range [][2]float64{{blocking.Low, cost.Low}, {blocking.Value, cost.Value}, {blocking.High, cost.High}} {
		if math.Abs(5+1e8*pair[0]-pair[1]) > 1e-9 {
			t.Errorf("a blocking of %g costs %g", pair[0], pair[1])
		}
	}
	if profit, revenue := simulated(t, point, results.Profit), simulated(t, point, results.Revenue); math.Abs(revenue.Value-cost.Value-profit.Value) > 1e-9 ||
		exact(t, point, results.Profit).Verdict != results.Agrees || profit.High-profit.Low < cost.High-cost.Low {
		t.Errorf("the profit is %+v, of the revenue %+v and the cost %+v", profit, revenue, cost)
	}
	difference := rowOf(t, point, results.Cost.Difference(), results.All, results.Simulated)
	if want := cost.Value - simulated(t, table.Point(0), results.Cost).Value; math.Abs(difference.Value-want) > 1e-9 || difference.High-difference.Low < cost.High-cost.Low {
		t.Errorf("the costs differ by %g, and their difference is %+v", want, difference)
	}
}

func TestAClassThatWaitsForEverIsNeverLost(t *testing.T) {
	testenv.Lengthy(t)
	table := run(t, `
servers: {capacity: 8}
queue: {}
classes: [{name: a, arrivals: {rate: 0.5}, service: {mean: 1}, patience: {mean: 1}}, {name: b, arrivals: {rate: 0.5}, service: {mean: 1}}]`, "run.jobs=2e4", splitting)
	if row := rowOf(t, table.Point(0), results.Blocking, results.Class("b"), results.Simulated); row.High != 0 || row.Note != "" {
		t.Errorf("got %+v", row)
	}
	if row := simulated(t, table.Point(0), results.Blocking); row.Low == 0 || row.Note != "" {
		t.Errorf("got %+v", row)
	}
}

// Where losses are just common enough for a plain run, it checks the policies that have no exact model.
func TestSplittingAgreesWithAPlainRun(t *testing.T) {
	testenv.Exhaustive(t)
	const fleet = `
servers: {count: 4, capacity: {cpu: 8, memory: 8}, power: {idle: 9, per_unit: 1}}
classes:
  - {name: a, size: {cpu: 1, memory: 2}, arrivals: {rate: 3}, service: {mean: 1, dist: lognormal, cv: 2}}
  - {name: b, size: {cpu: 3, memory: 1}, arrivals: {rate: 1.6}, service: {mean: 1, dist: uniform}}`
	for _, sets := range [][]string{
		{"policy=first-fit"}, {"policy=best-fit"}, {"policy=least-loaded"}, {"policy=ffd"}, {"policy=throttled"}, {"policy=pabfd"},
		{"policy=mutual-overflow"}, {"policy={name: power-of-d, d: 2}", "load=0.6"}, {"classes.a.reserve={cpu: 6, memory: 6}"},
		{"classes.a.arrivals.batch={mean: 1.3, shared_service: true}"}, {"classes.a.arrivals={rate: 3, dist: gamma, cv: 1.5}"},
		{"load=1.5", "queue={limit: 4, backfill: any, order: largest}"}, {"load=1.3", "queue={patience: {mean: 1, dist: gamma, cv: 0.5}}"},
		{"policy=random", "load=0.6", "queue={limit: 2}"},
	} {
		sets = append(sets, "run.confidence=0.99")
		plain := simulated(t, run(t, fleet, append(sets, "run.jobs=4e6")...).Point(0), results.Blocking)
		table := run(t, fleet, append(sets, "run.jobs=1e4", splitting)...)
		split := simulated(t, table.Point(0), results.Blocking)
		wantNote(t, table, wasSplit)
		t.Logf("%v: %.3g to %.3g, and split %.3g to %.3g", sets, plain.Low, plain.High, split.Low, split.High)
		if plain.High < split.Low || split.High < plain.Low || plain.High > 3*plain.Low || split.High > 2*split.Low {
			t.Errorf("%v: the plain run gives %+v, and splitting %+v", sets, plain, split)
		}
	}
}
