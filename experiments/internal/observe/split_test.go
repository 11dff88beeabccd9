package observe

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/losslab/losslab/experiments/catalog"
	"github.com/losslab/losslab/experiments/internal/estimate"
	"github.com/losslab/losslab/experiments/internal/metrics"
	"github.com/losslab/losslab/experiments/scenario"
	"github.com/losslab/losslab/results"
	"github.com/losslab/losslab/sim"
)

// around has paths within a tenth of their mean.
func around(mean float64) estimate.Split {
	return estimate.Split{Paths: floats.Span(make([]float64, 32), 0.9*mean, 1.1*mean)}
}

// observeSplits observes a made-up run of two classes, at rates 3 and 1, that lost no job that fits.
func observeSplits(t *testing.T, secondSize, run string, r estimate.Replication) (*Observation, scenario.Run) {
	t.Helper()
	file, err := scenario.Parse([]byte(`
servers: {count: 40, capacity: 1}
classes:
  - {name: a, size: 1, arrivals: {rate: 3}, service: {mean: 1}}
  - {name: b, size: `+secondSize+`, arrivals: {rate: 1}, service: {mean: 1}}
run: {`+run+`}`), scenario.Options{Policies: catalog.Policies()})
	if err != nil {
		t.Fatal(err)
	}
	s, err := file.Point(0)
	if err != nil {
		t.Fatal(err)
	}
	subject := metrics.Describe(s, nil, false)
	for i := range int64(20) {
		second := sim.ClassTally{Offered: 1000, Started: 1000}
		if subject.Classes[1].TooBig {
			second.Lost, second.Started = 1000, 0
		}
		r.Batches = append(r.Batches, sim.Tally{Time: 1000, Used: []float64{4000 + float64(i%2)}, Classes: []sim.ClassTally{{Offered: 3000, Started: 3000}, second}})
	}
	r.WarmupTime = 100
	observer := New(s)
	observer.Add(r)
	return observer.Finish(&subject), s.Run
}

func TestTheRowsOfASplitBlocking(t *testing.T) {
	const x = 1e-27
	uneven, bound := around(x), around(0)
	uneven.Uneven, bound.Unseen = true, x
	const agrees, differs, open = results.Agrees, results.Differs, results.Inconclusive
	for name, c := range map[string]struct {
		size  string
		first estimate.Replication
		value float64
		note  string
		// verdicts are those of a model that is right, and of one 1,000 times the value or the bound.
		verdicts [2]results.Verdict
	}{
		"sound":              {"1", estimate.Replication{Splits: []estimate.Split{around(x), around(5 * x)}}, 2 * x, "", [2]results.Verdict{agrees, differs}},
		"a drifting run":     {"1", estimate.Replication{Splits: []estimate.Split{around(x), around(x)}, Drifting: true}, x, "", [2]results.Verdict{agrees, differs}},
		"an unstable queue":  {"1", estimate.Replication{Splits: []estimate.Split{around(x), around(x)}, Stability: estimate.Unstable}, x, "cut short", [2]results.Verdict{open, open}},
		"uneven":             {"1", estimate.Replication{Splits: []estimate.Split{around(x), uneven}}, x, "too low; raise run.jobs", [2]results.Verdict{open, open}},
		"to a precision":     {"1", estimate.Replication{Splits: []estimate.Split{around(x), uneven}, Chained: true}, x, "too low; raise run.max_jobs", [2]results.Verdict{open, open}},
		"a bound":            {"1", estimate.Replication{Splits: []estimate.Split{bound, bound}}, 0, "only a bound", [2]results.Verdict{open, differs}},
		"a class unmeasured": {"1", estimate.Replication{Splits: []estimate.Split{around(4 * x), {}}}, 3 * x, `class "b", so the value may be too low; raise run.jobs`, [2]results.Verdict{open, open}},
		"a class too big":    {"2", estimate.Replication{Splits: []estimate.Split{bound, {}}}, 0.25, "", [2]results.Verdict{agrees, differs}},
	} {
		o, run := observeSplits(t, c.size, "", c.first)
		key := metrics.Key{Metric: results.Blocking, Scope: results.All}
		e, _ := o.Estimate(o.Measure(key))
		judge := o.Judge(run)
		judge.Comparisons = 10
		var models []results.Row
		for _, kind := range []results.Kind{results.Exact, results.Approximation} {
			models = append(models, results.Row{Kind: kind, Value: c.value}, results.Row{Kind: kind, Value: 1000 * max(c.value, x)})
		}
		row := o.Compare(key, e, judge, models)
		if !o.Split() || math.Abs(row.Value-c.value) > 1e-12*c.value || !strings.HasSuffix(row.Note, c.note) || c.note == "" && row.Note != "" {
			t.Errorf("%s: got %+v", name, row)
		}
		for i, model := range models {
			if model.Verdict != c.verdicts[i%2] {
				t.Errorf("%s: %+v, beside %+v", name, model, row)
			}
		}
		if c.first.Drifting && o.Doubt == "" {
			t.Errorf("%s: the plain run is not in doubt", name)
		}
		if second, _ := o.Estimate(o.Measure(metrics.Key{Metric: results.Blocking, Scope: results.Class("b")})); second.Split() != (c.first.Splits[1].Paths != nil) {
			t.Errorf("%s: the second class has %+v", name, second)
		}
	}
}

func TestAskingForSplittingLeavesTheOtherValuesToTheDefault(t *testing.T) {
	for _, chained := range []bool{false, true} {
		r := estimate.Replication{Splits: []estimate.Split{around(1e-9), around(1e-9)}, Chained: chained}
		asked, _ := observeSplits(t, "1", "estimator: splitting", r)
		unasked, _ := observeSplits(t, "1", "", r)
		last := asked.Remarks[len(asked.Remarks)-1].Text
		if !slices.Equal(asked.Remarks, unasked.Remarks) || !strings.HasPrefix(last, "the estimator is splitting for blocking, and otherwise ") || !chained && !strings.HasSuffix(last, " plain") {
			t.Errorf("chained %t: got %v, and unasked %v", chained, asked.Remarks, unasked.Remarks)
		}
	}
}
