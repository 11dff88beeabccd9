package compare

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/losslab/losslab/experiments/internal/estimate"
	"github.com/losslab/losslab/experiments/internal/evaluate"
	"github.com/losslab/losslab/experiments/internal/outcome"
	"github.com/losslab/losslab/experiments/internal/plan"
	"github.com/losslab/losslab/results"
)

// seldomFull loses no job in its run.
const seldomFull = `
servers: {count: 5, capacity: 8}
classes: [{name: a, size: 1, arrivals: {rate: 10}, service: {mean: 1}}]
run: {jobs: 2e4}
`

func splitAround(mean float64) estimate.Split {
	return estimate.Split{Paths: floats.Span(make([]float64, 32), 0.9*mean, 1.1*mean)}
}

// splitTable gives each point of a sweep its split, unless that has no paths.
func splitTable(t *testing.T, scenario string, splits ...estimate.Split) *results.Table {
	t.Helper()
	source := must(plan.Open([]byte(scenario), plan.Options{}))
	sweep, assembler := must(plan.NewSweep(t.Context(), source)), NewAssembler(source)
	for i, split := range splits {
		found := must(outcome.Decode(must(evaluate.SweepTask(t.Context(), sweep, sweep.Task(i), nil)), 1))[0]
		if split.Paths != nil {
			found.Replications[0].Splits = []estimate.Split{split}
		}
		if err := assembler.Add(sweep.Task(i), outcome.Encode(found)); err != nil {
			t.Fatal(err)
		}
	}
	return assembler.Table()
}

func TestPoliciesDifferByTheirSplitValues(t *testing.T) {
	const policies = seldomFull + "sweep: {policy: [first-fit, best-fit, least-loaded]}"
	difference := func(table *results.Table, point int) results.Row {
		return overall(table.Point(point).Rows, results.Blocking.Difference(), results.Simulated)
	}
	table := splitTable(t, policies, splitAround(5e-13), splitAround(4e-13), splitAround(7e-13))
	// The paths are alike, so pairing leaves less than either side's own half-width.
	if row := difference(table, 1); math.Abs(row.Value/-1e-13-1) > 1e-9 || row.High-row.Low > 1e-14 || row.Note != "minus first-fit" {
		t.Errorf("got %+v", row)
	}
	if m := table.Margins[0]; m.Point != 1 || m.Metric != results.Blocking || math.Abs(m.Value/-3e-13-1) > 1e-9 || m.High >= 0 {
		t.Errorf("got the margin %+v", m)
	}
	uneven := splitAround(4e-13)
	uneven.Uneven = true
	table = splitTable(t, policies, splitAround(5e-13), uneven, estimate.Split{})
	for point, doubt := range map[int]string{1: "may be too low", 2: "too few events"} {
		if row := difference(table, point); row.Value >= 0 || row.High <= 0 || !strings.Contains(row.Note, doubt) {
			t.Errorf("point %d: got %+v", point, row)
		}
	}
}

// The conclusion knows a split value's doubts by the words of its note.
func TestTheConclusionOfASplitPoint(t *testing.T) {
	const exact = 5.56e-13 // Erlang's formula
	zeros := splitAround(0).Paths
	for _, c := range []struct {
		split estimate.Split
		want  string
	}{
		{splitAround(exact), "Blocking is 5.56e-13 ± 0.12e-13. The simulation agrees with the exact model erlang-b."},
		{estimate.Split{Paths: splitAround(1e-15).Paths, Uneven: true}, "is doubtful, and may be too low."},
		{estimate.Split{Paths: splitAround(1e-15).Paths, Unseen: 1e-15}, "is doubtful, and may be too low."},
		{estimate.Split{Paths: zeros, Unseen: 1e-30, Uneven: true}, "Blocking seems to be under 1e-30"},
		{estimate.Split{Paths: zeros, Unseen: 1e-12}, "too rare even for splitting: blocking is under 1e-12"},
	} {
		if got := splitTable(t, seldomFull, c.split).Conclusion(); !strings.Contains(got, c.want) || strings.Contains(got, "No job") || strings.Contains(got, "differs") {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestTheCureForRareLossesNamesSplittingWhereItWouldHelp(t *testing.T) {
	for set, named := range map[string]bool{"run.seed=1": true, "servers.count=4": true, "servers.count=3": false, "run.estimator=plain": true} {
		rows := tableOf(t, seldomFull, []string{set}, func(*outcome.Point) {}).Point(0).Rows
		if note := overall(rows, results.Blocking, results.Simulated).Note; !strings.HasPrefix(note, "too few events") || strings.Contains(note, "run.estimator to splitting") != named {
			t.Errorf("%s: got %q", set, note)
		}
		if note := overall(rows, results.Full, results.Simulated).Note; strings.Contains(note, "run.estimator to splitting") {
			t.Errorf("%s: full has %q", set, note)
		}
	}
}
