package compare

import (
	"math"

	"github.com/losslab/losslab/experiments/internal/estimate"
	"github.com/losslab/losslab/experiments/internal/metrics"
	"github.com/losslab/losslab/experiments/internal/observe"
	"github.com/losslab/losslab/experiments/internal/outcome"
	"github.com/losslab/losslab/experiments/internal/verdict"
	"github.com/losslab/losslab/experiments/scenario"
	"github.com/losslab/losslab/results"
)

// comparison is a point's simulation beside its models.
type comparison struct {
	// Point is the outcome of the first task.
	outcome.Point
	scenario *scenario.Scenario
	// observed is nil if nothing was simulated.
	observed *observe.Observation
}

// answer is one model's value for one key.
type answer struct {
	model *outcome.Solved
	value float64
}

// rows returns the point's rows, with verdicts for a run of this family.
func (c *comparison) rows(f family) []results.Row {
	answers := make(map[metrics.Key][]answer)
	var solvedOnly []metrics.Measure
	for i := range c.Models {
		for _, v := range c.Models[i].Values {
			// Only models have these: a split is an input of the simulation, and no one run shows the limit.
			if answers[v.Key] == nil && (v.Metric == results.Split && c.Subject.PerServer || v.Metric == results.MaxLoad) {
				solvedOnly = append(solvedOnly, metrics.Measure{Key: v.Key})
			}
			answers[v.Key] = append(answers[v.Key], answer{&c.Models[i], v.Value})
		}
	}
	var rows []results.Row
	head := c.headRows(answers, f.heads)
	if c.observed == nil {
		for _, m := range append(metrics.Measures(&c.Subject, c.scenario, estimate.Sample{}), solvedOnly...) {
			rows = appendAnswers(rows, m.Key, answers[m.Key])
		}
		return append(rows, head...)
	}
	judge := c.judge(answers, f.points)
	if head != nil { // which has its own share of the false alarm
		judge.Comparisons += (judge.Comparisons + headShare - 2) / (headShare - 1)
	}
	for i := range c.observed.Measures {
		m := &c.observed.Measures[i]
		if c.observed.Lacks(m.Metric) {
			rows = appendAnswers(append(rows, c.observed.LackingRow(m.Key)), m.Key, answers[m.Key])
		} else {
			rows = c.appendCompared(rows, m, answers[m.Key], judge)
		}
	}
	for _, m := range solvedOnly {
		rows = appendAnswers(rows, m.Key, answers[m.Key])
	}
	return append(rows, head...)
}

func (c *comparison) judge(answers map[metrics.Key][]answer, points int) verdict.Judge {
	judge := c.observed.Judge(c.scenario.Run)
	for i := range c.observed.Measures {
		for _, a := range answers[c.observed.Measures[i].Key] {
			if a.model.Exact {
				judge.Comparisons += points
			}
		}
	}
	return judge
}

func appendAnswers(rows []results.Row, key metrics.Key, answers []answer) []results.Row {
	for _, a := range answers {
		rows = append(rows, results.Row{Metric: key.Metric, Scope: key.Scope, Method: a.model.Method, Kind: outcome.Kind(a.model.Exact), Value: a.value})
		if row := &rows[len(rows)-1]; math.IsInf(a.value, 1) {
			row.Value, row.Note = math.NaN(), metrics.UnstableNote
		}
	}
	return rows
}

// appendCompared appends the simulated row of a measure, and those of its models.
func (c *comparison) appendCompared(rows []results.Row, m *metrics.Measure, answers []answer, judge verdict.Judge) []results.Row {
	models := appendAnswers(nil, m.Key, answers)
	if e, ok := c.observed.Estimate(m); ok {
		return append(append(rows, c.observed.Compare(m.Key, e, judge, models)), models...)
	}
	for i := range models {
		if models[i].Note != metrics.UnstableNote {
			models[i].Verdict, models[i].Note = results.Inconclusive, "the run had no such job"
		}
	}
	return append(rows, models...)
}

// differences returns the paired differences between this point and the same
// one under another policy.
func (c *comparison) differences(other *comparison, otherPolicy string) []results.Row {
	theirs := make(map[metrics.Key]*metrics.Measure)
	for i, m := range other.observed.Measures {
		if m.Count == nil && !metrics.OfServer(m.Scope) && !c.observed.Lacks(m.Metric) && !other.observed.Lacks(m.Metric) {
			theirs[m.Key] = &other.observed.Measures[i]
		}
	}
	var rows []results.Row
	for _, m := range c.observed.Measures {
		if theirs[m.Key] == nil {
			continue
		}
		if d, ok := c.observed.Less(&m, other.observed, theirs[m.Key]); ok && d.Batches > 1 {
			row := results.Row{
				Metric: m.Metric.Difference(), Scope: m.Scope, Method: results.PairedDifference,
				Value: d.Value, HasInterval: true, Note: "minus " + otherPolicy,
			}
			if row.Low, row.High = d.Interval(c.scenario.Run.Confidence); d.Doubt != "" && row.Low != row.High {
				row.Note += "; " + d.Doubt
			}
			rows = append(rows, row)
		}
	}
	return rows
}
