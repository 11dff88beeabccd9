package experiments_test

import (
	"fmt"
	"iter"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/losslab/losslab/internal/testenv"
	"github.com/losslab/losslab/results"
)

// The figures in docs/statistics.md come from these tests, run with -v.

func TestIntervalsCoverTheExactValue(t *testing.T) {
	testenv.Exhaustive(t)
	const seeds = 400
	for _, c := range []struct {
		name, scenario string
		sets           []string
	}{
		{"20 slots", erlang(20, 18), []string{"run.jobs=5e4"}},
		{"2000 slots", erlang(2000, 2000), []string{"run.jobs=2e5"}},
		{"lognormal", erlang(50, 48), []string{"run.jobs=2e5", "classes.job.service={dist: lognormal, mean: 1, cv: 3}"}},
	} {
		table := run(t, c.scenario, append(c.sets, fmt.Sprintf("sweep.run.seed=1..%d", seeds))...)
		covered := 0.0
		for point := range table.Points() {
			if covers(simulated(t, point, results.Blocking), exact(t, point, results.Blocking).Value) {
				covered++
			}
		}
		t.Logf("%s: covered %.2f%%", c.name, 100*covered/seeds)
		if covered < 0.92*seeds || covered > 0.995*seeds {
			t.Errorf("%s: %g of %d intervals cover the exact blocking, want 92%% to 99.5%%", c.name, covered, seeds)
		}
	}
}

// coverage counts, for each value, the intervals that held the truth.
type coverage map[string]*struct{ covered, all float64 }

func (c coverage) add(row results.Row, truth float64) {
	name := fmt.Sprint(row.Metric, " ", row.Scope)
	if c[name] == nil {
		c[name] = &struct{ covered, all float64 }{}
	}
	if c[name].all++; covers(row, truth) {
		c[name].covered++
	}
}

// want fails a value that was covered less often than a 95% interval can be by
// chance: three standard errors below it.
func (c coverage) want(t *testing.T, system string) {
	t.Helper()
	if len(c) == 0 {
		t.Fatalf("%s: no value has an exact one", system)
	}
	c.report(t, system)
	for _, name := range slices.Sorted(maps.Keys(c)) {
		if c[name].covered/c[name].all < 0.95-3*math.Sqrt(0.95*0.05/c[name].all) {
			t.Errorf("%s: %s is covered too seldom", system, name)
		}
	}
}

func (c coverage) report(t *testing.T, system string) {
	t.Helper()
	for _, name := range slices.Sorted(maps.Keys(c)) {
		t.Logf("%s: %s covered %.1f%% of %g", system, name, 100*c[name].covered/c[name].all, c[name].all)
	}
}

// exactValue finds a point's exact value for a metric and scope.
func exactValue(point results.Point, metric results.Metric, scope results.Scope) (float64, bool) {
	i := slices.IndexFunc(point.Rows, func(row results.Row) bool {
		return row.Kind == results.Exact && row.Metric == metric && row.Scope == scope
	})
	if i < 0 {
		return 0, false
	}
	return point.Rows[i].Value, true
}

// exactDifferences yields the paired differences of a table, each with the
// difference of the exact values of its first two points.
func exactDifferences(table *results.Table) iter.Seq2[results.Row, float64] {
	return func(yield func(results.Row, float64) bool) {
		for point := range table.Points() {
			for _, row := range point.Rows {
				if row.Method != results.PairedDifference {
					continue
				}
				metric := results.Metric(strings.TrimSuffix(string(row.Metric), "_difference"))
				first, known := exactValue(table.Point(0), metric, row.Scope)
				second, alsoKnown := exactValue(table.Point(1), metric, row.Scope)
				if known && alsoKnown && !yield(row, second-first) {
					return
				}
			}
		}
	}
}

func TestIntervalsCoverTheValuesOfAQueue(t *testing.T) {
	testenv.Exhaustive(t)
	for _, c := range []struct {
		name, scenario string
		seeds          int
	}{
		{"the paper's, at 152", shiftedN(400, 100, 400, 50, 152), 40},
		{"the paper's, at 154", shiftedN(400, 100, 400, 50, 154), 40},
		{"a long buffer", shiftedN(10, 10, 11, 1000, 9.5) + "run: {jobs: 1e5}", 400},
		{"seldom stopped", shiftedN(40, 10, 40, 5, 26) + "run: {jobs: 5e4}", 400},
		{"seldom started", shiftedN(40, 10, 35, 5, 7) + "run: {jobs: 5e4}", 400},
	} {
		table, found := run(t, c.scenario, fmt.Sprintf("sweep.run.seed=1..%d", c.seeds)), coverage{}
		for point := range table.Points() {
			for _, row := range point.Rows {
				if truth, known := exactValue(point, row.Metric, row.Scope); known && row.Kind == results.Simulated && row.Scope == results.All {
					found.add(row, truth)
				}
			}
		}
		found.want(t, c.name)
	}
}

// fewDiscordant is a system in which two policies nearly always lose the same jobs.
const fewDiscordant = `
servers: {count: 3, capacity: 6, power: {idle: 60, per_unit: 5}}
classes:
  - {name: small, size: 1, arrivals: {rate: 1}, service: {mean: 1}, revenue: 1, latency: [1, 2, 3], utility: {best: 1, worst: 9}}
  - {name: large, size: 4, arrivals: {rate: 0.25}, service: {mean: 1}, revenue: 5, latency: [1, 1, 1], utility: {best: 1, worst: 9}}
costs: {server: 0.1, loss: 20}
run: {jobs: 5e4}
analytic: {max_states: 1000}
`

func TestIntervalsCoverTheExactDifference(t *testing.T) {
	testenv.Exhaustive(t)
	const seeds = 400
	for _, c := range []struct{ name, scenario, policies, load string }{
		{"best fit", fewDiscordant, "first-fit, best-fit", "1"},
		{"best fit, more load", fewDiscordant, "first-fit, best-fit", "1.5"},
		{"least loaded", fewDiscordant, "first-fit, least-loaded", "0.6"},
		{"thresholds", shiftedN(40, 10, 35, 5, 7) + "run: {jobs: 2e4}", "{name: shifted-n, always_on: 10, threshold: 25}, {name: shifted-n, always_on: 10, threshold: 28}", "1"},
	} {
		found := coverage{}
		for seed := 1; seed <= seeds; seed++ {
			for row, truth := range exactDifferences(runOn(t, 1, c.scenario, "sweep.policy=["+c.policies+"]", "load="+c.load, fmt.Sprint("run.seed=", seed))) {
				found.add(row, truth)
			}
		}
		found.want(t, c.name)
	}
}
