package observe

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/losslab/losslab/experiments/internal/estimate"
	"github.com/losslab/losslab/experiments/internal/metrics"
	"github.com/losslab/losslab/experiments/internal/verdict"
	"github.com/losslab/losslab/results"
)

// Compare gives the rows of a value's models their verdicts, and returns the
// simulated row. They are made together so that its note cannot contradict them:
// a run that rules a model out did not see too few events for that.
func (o *Observation) Compare(key metrics.Key, e estimate.Estimate, judge verdict.Judge, models []results.Row) results.Row {
	for i := range models {
		if models[i].Note != metrics.UnstableNote { // it has no value to judge
			judge.Compare(&models[i], e)
		}
	}
	expected := 0.0
	if len(models) > 0 && models[0].Kind == results.Exact && models[0].Verdict != results.Differs {
		expected = models[0].Value
	}
	row := o.row(key, e, judge.Confidence, expected)
	if i := slices.IndexFunc(models, func(m results.Row) bool { return m.Verdict == results.Differs }); i >= 0 && e.Scant() && !e.Split() && !e.RestsOnDoubtfulSplit() {
		row.Note = o.withCure(key, "the value is rough, but the run is enough to rule out "+models[i].Method, e, expected)
	}
	return row
}

// row makes the row of a simulated value, before any model is ruled out.
// Expected is an exact model's value for it, or zero.
func (o *Observation) row(key metrics.Key, e estimate.Estimate, confidence, expected float64) results.Row {
	row := results.Row{Metric: key.Metric, Scope: key.Scope, Method: results.Simulation, Value: e.Value}
	if row.HasInterval = e.Batches > 1; row.HasInterval {
		row.Low, row.High = e.Interval(confidence)
	}
	switch regime := e.Unvisited(); {
	case e.Split():
		row.Note = o.splitNote(e)
	case e.RestsOnDoubtfulSplit():
		row.Note = doubtfulPrice
	case regime != nil:
		row.Note = o.withCure(key, regime.Doubt, e, expected)
	case e.Few():
		row.Note = o.withCure(key, "too few events", e, expected)
	case row.Low != row.High || e.Batches == 1:
		row.Note = o.Doubt
	}
	return row
}

const doubtfulPrice = "it prices a blocking that is in doubt"

// withCure adds to the note of a scant value what would settle it.
func (o *Observation) withCure(key metrics.Key, note string, e estimate.Estimate, expected float64) string {
	const veryMany, outOfReach = 1e9, 1e13
	switch {
	case o.Recorded:
		return note
	case o.Doubt != "": // the count of jobs would rest on a run that is itself in doubt
		return note + "; " + o.Doubt
	}
	factor, known := e.Lengthening(expected)
	needed := max(1, o.Sample.Total(estimate.Offered)) * factor
	// Where no loss was seen and no model says how rare they are, it may take any number of jobs.
	orSplit := ""
	if key.Metric == results.Blocking && e.Few() && e.Value < 0.5 && (needed > veryMany || !known) && o.maySplit(key.Scope) {
		orSplit = ", or set run.estimator to splitting"
	}
	switch {
	case needed > outOfReach && orSplit != "":
		return note + "; no plain run would settle it, so set run.estimator to splitting"
	case needed > outOfReach:
		return note + "; no plain run would settle it"
	case known:
		return fmt.Sprintf("%s; about %s jobs would settle it%s", note, oneDigit(needed), orSplit)
	default:
		return fmt.Sprintf("%s; it would take over %s jobs to settle it%s", note, oneDigit(needed), orSplit)
	}
}

// oneDigit rounds a guess up to all that it is worth, as in 4e8.
func oneDigit(x float64) string {
	unit := math.Pow(10, math.Floor(math.Log10(x)))
	text := strconv.FormatFloat(math.Ceil(x/unit)*unit, 'e', 0, 64)
	return strings.Replace(strings.Replace(text, "+", "", 1), "e0", "e", 1)
}
