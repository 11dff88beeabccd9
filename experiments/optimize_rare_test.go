package experiments_test

import (
	"bytes"
	"context"
	"fmt"
	"iter"
	"slices"
	"strings"
	"testing"

	"github.com/losslab/losslab/experiments"
	"github.com/losslab/losslab/internal/testenv"
	"github.com/losslab/losslab/results"
)

// onesAndThrees has no exact model under first fit on many servers, and has one under ffd.
const onesAndThrees = `
servers: {capacity: 4}
classes:
  - {name: small, size: 1, arrivals: {rate: 2}, service: {mean: 1}, revenue: 1}
  - {name: large, size: 3, arrivals: {rate: 1}, service: {mean: 1}, revenue: 4}
costs: {server: 1}
`

const twoGroupsOfSlots = `
servers: [{count: 1, capacity: 5, cost: 4}, {count: 1, capacity: 2, cost: 1.9}]
classes: [{arrivals: {rate: 3}, service: {mean: 1}}]
`

func rareSearch(system, goal string) string {
	return system + "run: {jobs: 2e4}\noptimize: {" + goal + "}\n"
}

func fewestFor(bound string) string {
	return "vary: {servers.count: 1..1000}, minimize: servers.count, subject_to: {" + bound + "}"
}

// rareSearches all have an exact model. The first few are quick.
var rareSearches = []struct {
	name, text string
	sets       []string
}{
	{"most load", rareSearch(erlang(16, 1), `vary: {load: 0.5..8 step 0.5}, maximize: load, subject_to: {blocking: "<= 2e-7"}`), nil},
	{"least blocking", rareSearch(erlang(1, 3), `vary: {servers.count: 1..300}, minimize: blocking, subject_to: {cost: "<= 15"}`), []string{"costs.server=1"}},
	{"most profit for a class", rareSearch(onesAndThrees, `vary: {servers.count: 1..50}, maximize: profit, subject_to: {blocking.small: "<= 1e-7"}`), []string{"policy=ffd"}},
	{"fewest servers", rareSearch(erlang(1, 3), fewestFor(`blocking: "<= 1e-8"`)), nil},
	{"far tail", rareSearch(erlang(1, 10), fewestFor(`blocking: "<= 1e-12"`)), nil},
	{"shortest queue", rareSearch(erlang(4, 1), `vary: {queue.limit: 1..200}, minimize: queue.limit, subject_to: {blocking: "<= 2e-9"}`), nil},
	{"two keys", rareSearch(twoGroupsOfSlots, `vary: {servers.1.count: 0..8, servers.2.count: 0..12}, minimize: cost, subject_to: {blocking: "<= 1e-8"}`), nil},
}

func settingOf(point results.Point) (texts []string) {
	for _, setting := range point.Settings {
		texts = append(texts, setting.Text)
	}
	return texts
}

// provesTheExactChoice reports whether the simulation chose as the exact model did, and is sure of it.
func provesTheExactChoice(table *results.Table) bool {
	simulated, exact := choices(table, results.Simulation), choices(table, anyExact)
	return len(simulated) == 1 && slices.Equal(settingOf(simulated[0]), settingOf(exact[0])) &&
		!strings.Contains(simulated[0].Rows[0].Note, "doubt") && hasNote(table, "the estimator is splitting")
}

func TestSplittingFindsTheExactChoiceForARareBound(t *testing.T) {
	testenv.Lengthy(t)
	for _, c := range rareSearches[:2] {
		if table := optimize(t, c.text, c.sets...); !provesTheExactChoice(table) {
			t.Errorf("%s: got %s%+v", c.name, csvOf(t, table), table.Notes)
		}
	}
}

func TestRareBoundsOverSeeds(t *testing.T) {
	testenv.Exhaustive(t)
	const seeds = 2
	right := 0
	for _, c := range rareSearches {
		for seed := range seeds {
			if provesTheExactChoice(optimize(t, c.text, append(c.sets, fmt.Sprint("run.seed=", seed+1))...)) {
				right++
			}
		}
	}
	// At 99% confidence, one miss is chance.
	searches := seeds * len(rareSearches)
	if t.Logf("%d of %d searches proved the exact model's choice", right, searches); right < searches-1 {
		t.Fail()
	}
}

func TestARareBoundWithoutAnExactModelIsThatOfRunsToAPrecision(t *testing.T) {
	testenv.Exhaustive(t)
	const bound = 3e-8
	table := optimize(t, rareSearch(onesAndThrees, fewestFor(fmt.Sprint("blocking: <= ", bound))), "analytic.max_states=1")
	chosen := choices(table, results.Simulation)
	if len(chosen) != 1 || chosen[0].Feasible != results.Feasible {
		t.Fatalf("got %s%+v", csvOf(t, table), table.Notes)
	}
	count := int(chosen[0].Settings[0].Number)
	for point := range run(t, onesAndThrees, "run={precision: 0.3, seed: 7}", "analytic.max_states=1", fmt.Sprintf("sweep.servers.count=[%d, %d]", count-1, count)).Points() {
		if blocking := simulated(t, point, results.Blocking).Value; blocking <= bound != (point.Number == 1) {
			t.Errorf("the search chose %d servers, and %v lose %g", count, settingOf(point), blocking)
		}
	}
}

// auditor is an executor that holds each key to one result.
type auditor struct {
	experiments.Executor
	t       *testing.T
	results map[[16]byte][]byte
}

func (a auditor) Execute(ctx context.Context, tasks iter.Seq[experiments.Task], done func(experiments.Task, []byte) error) error {
	return a.Executor.Execute(ctx, tasks, func(task experiments.Task, result []byte) error {
		if before, known := a.results[task.Key]; known && !bytes.Equal(before, result) {
			a.t.Errorf("the key of task %d stands for two results", task.Number)
		}
		a.results[task.Key] = result
		return done(task, result)
	})
}

func TestASplitTaskHasOneResultOnAnyWorkersAndForAnyGoal(t *testing.T) {
	testenv.Lengthy(t)
	audit := auditor{t: t, results: map[[16]byte][]byte{}}
	var tables []string
	// 13 servers lose 1.3e-5, and 14 lose 2.7e-6, so the searches split the same settings.
	for workers, bound := range []string{"5e-6", "5e-6", "3e-6"} {
		search, err := experiments.LoadSearch(t.Context(), []byte(rareSearch(erlang(1, 3), fewestFor("blocking: <= "+bound))),
			experiments.Options{Sets: []string{"optimize.vary.servers.count=10..16"}})
		if err != nil {
			t.Fatal(err)
		}
		audit.Executor = experiments.Local(search, 1+2*workers, nil)
		table, err := search.RunOn(t.Context(), nil, audit)
		if err != nil {
			t.Fatal(err)
		}
		wantOptima(t, table, results.Simulation, 14)
		tables = append(tables, csvOf(t, table))
	}
	if tables[0] != tables[1] {
		t.Errorf("one worker gives\n%sand three\n%s", tables[0], tables[1])
	}
}

func TestASearchSaysOnceWhyItCannotSplit(t *testing.T) {
	text := rareSearch(onesAndThrees, `vary: {servers.count: 10..14}, minimize: servers.count, subject_to: {blocking: "<= 1e-9"}`)
	for reason, sets := range map[string][]string{
		"easy backfilling":                {"queue={limit: 2, backfill: easy}"},
		"it needs more work than run.max": {"run.max_jobs=1000", "analytic.max_states=1"},
	} {
		table := optimize(t, text, sets...)
		wantOptima(t, table, results.Simulation)
		if said := strings.Count(fmt.Sprint(table.Notes), "not estimated by splitting, since "+reason); said != 1 {
			t.Errorf("%q is said %d times in %+v", reason, said, table.Notes)
		}
	}
}

func TestARareBoundThatNothingMeetsIsCalledInfeasible(t *testing.T) {
	table := optimize(t, rareSearch(erlang(1, 3), fewestFor(`blocking: "<= 1e-8"`)), "optimize.vary.servers.count=1..15")
	wantOptima(t, table, results.Simulation)
	wantNote(t, table, "the nearest is servers.count 15")
}
