package search

import (
	"fmt"

	"github.com/losslab/losslab/results"
)

// judge says whether a choice really meets the constraints and, if it may, what
// following it costs against the best. The row of one that does not says why.
func (d *decision) judge(c choice, point *results.Point) {
	row := &point.Rows[0]
	feasibility, objection := d.feasibility(c.candidate)
	if len(d.goal.Constraints) > 0 || feasibility == results.Infeasible {
		point.Feasible = feasibility
	}
	if objection != "" {
		row.Note = objection
		return
	}
	if best, ok := d.exactBest(); ok && d.scan.exact[c.candidate].known && d.exactCoversSimulation() {
		point.Regret = new(max(0, d.scan.exact[c.candidate].loss-d.scan.exact[best].loss))
	} else if d.trials != nil && d.trials.done[d.trials.best].reliable(d.goal) {
		// A setting that beats the best is one whose feasibility was never shown.
		if lead, low, high, ok := d.trials.lead(c.candidate); ok && lead >= 0 {
			if point.Regret = &lead; low < high && !c.simulated && c.candidate != d.trials.best {
				row.Note = fmt.Sprintf("regret by simulation: %s to %s", d.show(row.Metric, max(0, low)), d.show(row.Metric, high))
			}
		}
	}
}

// feasibility goes by an exact model if the setting has one, and else by
// simulation. The objection says what the setting breaks, or seems to.
func (d *decision) feasibility(candidate int) (_ results.Feasibility, objection string) {
	switch exact := d.scan.exact[candidate]; {
	case exact.feasible():
		return results.Feasible, ""
	case exact.known:
		return results.Infeasible, "by the exact model this setting " + d.breach(exact)
	case d.trials == nil:
		return "", ""
	}
	tried := d.trials.done[candidate]
	feasibility := tried.feasibility()
	if _, biased := tried.doubts(d.goal); biased && feasibility == results.Feasible {
		feasibility = results.InDoubt
	}
	switch {
	case !tried.score.known:
		return "", ""
	case tried.score.feasible():
		return feasibility, ""
	case tried.beyond != nil:
		return feasibility, fmt.Sprintf("by simulation even %s, which is safer, %s", d.name(tried.beyond.candidate), d.breach(tried.beyond.score))
	case feasibility == results.InDoubt:
		return feasibility, "by a simulation that is in doubt, this setting " + d.breach(tried.score)
	}
	return feasibility, "by simulation this setting " + d.breach(tried.score)
}

// exactCoversSimulation guards against an exact best that is only a lesser peak.
func (d *decision) exactCoversSimulation() bool {
	return d.trials == nil || d.scan.exact[d.trials.best].known
}
