package experiments_test

import (
	"bytes"
	"context"
	"fmt"
	"iter"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/losslab/losslab/experiments"
	"github.com/losslab/losslab/internal/testenv"
	"github.com/losslab/losslab/results"
)

const onePercent = `optimize: {vary: {servers.count: 1..200}, minimize: servers.count, subject_to: {blocking: "<= 0.01"}}`

func textOf(tb testing.TB, table *results.Table) string {
	tb.Helper()
	var text bytes.Buffer
	if err := table.WriteText(&text); err != nil {
		tb.Fatal(err)
	}
	return strings.Join(strings.Fields(text.String()), " ")
}

// sizeFor searches the count for a log of jobs that all last 10, at these times.
func sizeFor(t *testing.T, jobs int, arrival func(job int) int, sets ...string) *results.Table {
	t.Helper()
	dir, rows := t.TempDir(), "arrival,duration\n"
	for job := range jobs {
		rows += fmt.Sprintf("%d,10\n", arrival(job))
	}
	if err := os.WriteFile(filepath.Join(dir, "jobs.csv"), []byte(rows), 0o600); err != nil {
		t.Fatal(err)
	}
	options := experiments.Options{Path: filepath.Join(dir, "s.yaml"), Sets: sets}
	return searchWith(t, 0, "servers: {capacity: 1}\ntrace: {files: [jobs.csv]}\n"+onePercent, options)
}

func TestWhatBreaksAConstraintIsNeverAdvised(t *testing.T) {
	// Bursts of 100 jobs need 99 servers, where Erlang B asks for 5.
	table := sizeFor(t, 5000, func(job int) int { return job / 100 * 1000 }, "optimize.vary.servers.count=1..60")
	var stored bytes.Buffer
	if err := table.WriteParquet(&stored); err != nil {
		t.Fatal(err)
	}
	read, err := results.ReadParquet(bytes.NewReader(stored.Bytes()), int64(stored.Len()))
	if err != nil {
		t.Fatal(err)
	}
	for _, table := range []*results.Table{table, read} {
		text := textOf(t, table)
		if choices(table, "erlang-b")[0].Feasible != results.Infeasible || strings.Contains(text, "Choose") || strings.Contains(text, "◀") {
			t.Errorf("got %s", text)
		}
	}
}

func TestATraceGetsTheCountForItsOwnJobsAndForItsWholeInterval(t *testing.T) {
	// Jobs come one at a time, but for bursts of 60 in the first tenth of the log.
	table := sizeFor(t, 12000, func(job int) int {
		if job < 1200 && job%120 < 60 {
			return job / 120 * 2400
		}
		return job * 20
	})
	// Ten bursts may lose 12 jobs each.
	wantOptima(t, table, results.Simulation, 48)
	own, cautious := choices(table, results.Simulation)[0], choices(table, results.CautiousSimulation)[0]
	if count := cautious.Settings[0].Number; own.Feasible != results.InDoubt || cautious.Feasible != results.Feasible || count <= 48 || count > 60 {
		t.Errorf("got %+v and %+v", own, cautious)
	}
	if text := textOf(t, table); strings.Contains(own.Rows[0].Note, "is met") || !strings.Contains(text, "to be sure, take") {
		t.Errorf("got %s", text)
	}
}

func TestADoubtfulBoundGetsMoreJobsOrStaysInDoubt(t *testing.T) {
	// 16 servers lose 2.23% of this load, and 17 lose 1.29%.
	const short = "run.jobs=2000"
	settled := optimize(t, fewestServers, short)
	wantOptima(t, settled, results.Simulation, 17)
	if note := choices(settled, results.Simulation)[0].Rows[0].Note; !strings.Contains(note, "is met") {
		t.Errorf("with jobs to spend, the note is %q", note)
	}
	// No exact model knows these jobs.
	table := optimize(t, fewestServers, short, "run.max_jobs=2000", "optimize.subject_to.blocking=<= 0.2", "classes.1.arrivals={rate: 10, dist: lognormal, cv: 2}",
		"classes.1.service.dist=uniform")
	if best := choices(table, results.Simulation)[0]; best.Feasible != results.InDoubt || !strings.Contains(textOf(t, table), "in the long run is in doubt") {
		t.Errorf("with none to spend, got %s", textOf(t, table))
	}
	wantNote(t, table, "run.max_jobs")
}

// counting is an executor that adds up the work of its tasks.
type counting struct {
	experiments.Executor
	jobs float64
}

func (c *counting) Execute(ctx context.Context, tasks iter.Seq[experiments.Task], done func(experiments.Task, []byte) error) error {
	for task := range tasks {
		c.jobs += task.Jobs
	}
	return c.Executor.Execute(ctx, tasks, done)
}

func TestNoJobsAreSpentOnABoundOutOfReach(t *testing.T) {
	search, err := experiments.LoadSearch(t.Context(), []byte(fewestServers),
		experiments.Options{Sets: []string{"run.jobs=1e4", "run.estimator=controlled", "optimize.subject_to.blocking=<= 1e-12"}})
	if err != nil {
		t.Fatal(err)
	}
	executor := &counting{Executor: experiments.Local(search, 0, nil)}
	table, err := search.RunOn(t.Context(), nil, executor)
	if err != nil || executor.jobs > 3e6 {
		t.Fatalf("spent %g jobs (error %v)", executor.jobs, err)
	}
	wantOptima(t, table, results.Simulation)
	wantOptima(t, table, anyExact, 40)
	wantNote(t, table, "too few events to confirm")
}

func TestWhatNoMethodCanTellIsNotCalledInfeasible(t *testing.T) {
	// No model knows batches under random routing, and no plain run can see so rare a loss.
	sets := []string{"run.jobs=1000", "run.estimator=plain", "classes.1.arrivals.batch=2", "policy=random",
		"optimize.vary.servers.count=[50, 60]", "optimize.subject_to.blocking=<= 1e-12", "servers.capacity=10"}
	for _, table := range []*results.Table{optimize(t, fewestServers, sets...), optimizeByModels(t, fewestServers, sets...)} {
		if text := textOf(t, table); !strings.Contains(text, "No method could tell") {
			t.Errorf("got %s", text)
		}
	}
}

func TestARareBoundBuysNoServersForWantOfEvents(t *testing.T) {
	testenv.Lengthy(t)
	// 23 servers lose 1.8e-4, and 24 lose 7.3e-5. A run of 1e4 jobs cannot tell them from 100.
	wantOptima(t, optimize(t, fewestServers, "run.jobs=1e4", "optimize.subject_to.blocking=<= 1.2e-4"), results.Simulation, 24)
}

func TestTheSearchFollowsAConstraintToTheCheapestMix(t *testing.T) {
	testenv.Lengthy(t)
	// Only the slots count, of which 117 are needed, and nine big servers have them cheapest.
	table := optimize(t, `
servers: [{capacity: 13, cost: 12}, {capacity: 3, cost: 3}]
classes: {arrivals: {rate: 100, dist: gamma, cv: 0.99}, service: {mean: 1}}
run: {jobs: 1e4}
optimize:
  vary: {servers.1.count: 1..30, servers.2.count: 0..60}
  minimize: cost
  subject_to: {blocking: "<= 0.0105"}`)
	if best := choices(table, results.Simulation)[0]; best.Rows[0].Value != 108 {
		t.Errorf("got %+v", best)
	}
}

// TestABoundThatIsSaidToBeMetIsMet takes the worst case: 16 servers lose 2.2302%,
// and so miss the bound by less than any run can see.
func TestABoundThatIsSaidToBeMetIsMet(t *testing.T) {
	testenv.Exhaustive(t)
	table := optimize(t, fewestServers, "optimize.vary.servers.count=14..20", "optimize.subject_to.blocking=<= 0.0223",
		"run={jobs: 2000, max_jobs: 4e5}", "sweep.run.seed=1..200")
	met, wrongly := 0, 0
	for _, best := range choices(table, results.Simulation) {
		if strings.Contains(best.Rows[0].Note, "is met") {
			if met++; best.Settings[1].Number < 17 {
				wrongly++
			}
		}
	}
	if t.Logf("said to be met for %d of 200 seeds, and wrongly for %d", met, wrongly); met < 20 || 20*wrongly > met {
		t.Fail()
	}
}
