package experiments_test

import (
	"fmt"
	"slices"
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

func TestCorrectCodeIsSeldomSaidToDiffer(t *testing.T) {
	testenv.Exhaustive(t)
	const seeds = 1000
	for name, scenario := range map[string]string{
		"common losses": erlang(20, 18),
		"rare losses":   erlang(100, 72),
		"queue":         erlang(1, 6) + "policy: {name: shifted-n, always_on: 3, threshold: 7, buffer: 4}\n",
	} {
		alarms, agreed := 0, 0
		for seed := 1; seed <= seeds; seed++ {
			sets := []string{"run.jobs=2e4", fmt.Sprint("run.seed=", seed)}
			if name == "queue" {
				sets = append(sets, "servers.count=8")
			}
			point := run(t, scenario, sets...).Point(0)
			if slices.ContainsFunc(point.Rows, func(row results.Row) bool { return row.Kind == results.Exact && row.Verdict == results.Differs }) {
				alarms++
			}
			if exact(t, point, results.Utilization).Verdict == results.Agrees {
				agreed++
			}
		}
		t.Logf("%s: %d false alarms in %d runs, and %d agreed", name, alarms, seeds, agreed)
		if alarms > 3 || agreed < seeds*9/10 {
			t.Errorf("%s: %d false alarms and %d agreements in %d runs", name, alarms, agreed, seeds)
		}
	}
}
