package search

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/losslab/losslab/experiments/internal/compare"
	"github.com/losslab/losslab/experiments/internal/estimate"
	"github.com/losslab/losslab/experiments/internal/evaluate"
	"github.com/losslab/losslab/experiments/internal/outcome"
	"github.com/losslab/losslab/internal/metric"
	"github.com/losslab/losslab/internal/words"
	"github.com/losslab/losslab/results"
)

// report adds the decision's rows to the table, and its findings to its remarks.
func (d *decision) report(table *results.Table) {
	compare.SetTimeUnit(table, d.timeUnit)
	choices := slices.Concat(d.simulatedChoices(table), d.choices)
	var infeasible []string
	var feasible []choice
	advisable := false
	for _, c := range choices {
		if !c.score.feasible() {
			infeasible = append(infeasible, c.method)
			continue
		}
		feasible = append(feasible, c)
		point := d.tablePoint(compare.Settings(d.File.CandidateSettings(c.candidate)))
		point.Rows = []results.Row{d.row(c)}
		d.judge(c, &point)
		table.Add(point)
		if point.Feasible != results.Infeasible && !advisable {
			advisable = true
			d.remarkOnLostClasses(c.candidate)
		}
	}
	if !advisable {
		// A point without rows says whether it is known that nothing is feasible.
		none := d.tablePoint(make([]results.Setting, len(d.grid)))
		if none.Feasible = results.Infeasible; len(choices) == 0 || d.trials != nil && !choices[0].simulated {
			none.Feasible = results.InDoubt
		}
		table.Add(none)
	}
	switch {
	case len(choices) == 0 && d.trials == nil:
		d.warnf("no model covers this search, so only a simulation can answer it")
	case feasible == nil && len(choices) > 0 && choices[0].score.violation > 0:
		d.warnf("nothing in the range is feasible; the nearest is %s, which %s", d.name(choices[0].candidate), d.breach(choices[0].score))
	case infeasible != nil:
		d.warnf("nothing in the range is feasible by %s", strings.Join(infeasible, ", "))
	}
	d.remarkOnEdges(feasible)
	if len(feasible) > 0 && feasible[0].method == results.Simulation {
		d.remarkOnTies()
	}
}

// simulatedChoices returns the simulation's best setting and, if that is in
// doubt, the best of those that are not.
func (d *decision) simulatedChoices(table *results.Table) []choice {
	if d.trials == nil {
		return nil
	}
	best, safest := d.trials.done[d.trials.best], d.trials.safest()
	table.Confidence, table.Tolerance = best.run.Confidence, best.run.Tolerance
	advised := best
	if best.unproven() && safest >= 0 && d.trials.done[safest].split != nil {
		advised = d.trials.done[safest]
	}
	d.remarks = slices.Concat(d.remarks, best.remarks, cmp.Or(advised.split, best.longest).Remarks)
	d.remarkOnSplitting()
	if doubt, _ := best.doubts(d.goal); doubt != "" && !best.Recorded {
		d.warnf("the simulation's choice is doubtful: %s", doubt)
	}
	switch {
	case best.unproven() && safest < 0:
		d.warnf("the simulation saw too few events to confirm %s at any setting; raise run.max_jobs, or rely on a model", best.first(results.InDoubt).Constraint)
		return nil
	case best.unproven():
		d.warnf("the simulation saw too few events to tell whether a setting better than %s meets %s; raise run.max_jobs, or rely on a model",
			d.name(safest), best.first(results.InDoubt).Constraint)
		d.trials.best = safest
	case best.splitInDoubt() && safest >= 0 && d.trials.withinAHair():
		d.notef("it was left open whether %s meets %s, as %s surely does and is within 0.1%% of it", d.name(d.trials.best), best.first(results.InDoubt).Constraint, d.name(safest))
	case best.inDoubt() && !best.Recorded:
		d.remarkOnUnsettled(d.trials.best)
	case best.inDoubt() && safest < 0:
		d.notef("no setting meets the constraints with its whole interval: the trace is too short, or the range too narrow")
	}
	chosen := func(method string, candidate int) choice {
		return choice{&curve{method: method, simulated: true}, candidate, d.trials.done[candidate].score}
	}
	choices := []choice{chosen(results.Simulation, d.trials.best)}
	if d.trials.done[d.trials.best].inDoubt() && best.score.feasible() && safest >= 0 {
		choices = append(choices, chosen(results.CautiousSimulation, safest))
	}
	return choices
}

// remarkOnSplitting says what splitting left open that bears on the answer.
func (d *decision) remarkOnSplitting() {
	t := d.trials
	best, some := t.done[t.best], ""
	if slices.ContainsFunc(slices.Collect(maps.Values(t.done)), func(tried *trial) bool { return tried.split != nil }) {
		some = "at some settings, "
	}
	var reasons []string
	for _, candidate := range slices.Sorted(maps.Keys(t.done)) {
		tried := t.done[candidate]
		if tried.unsplit() && tried.unsplittable != "" && (candidate == t.best || tried.leastLoss < best.score.loss && !tried.Recorded) {
			reasons = words.AppendNew(reasons, tried.unsplittable)
		}
	}
	for _, reason := range reasons {
		d.notef("%s%s%s", some, evaluate.NotSplit, reason)
	}
	if objective, _ := best.Estimate(best.Measure(d.goal.objective())); objective.SplitDoubt() == estimate.TooRare {
		d.warnf("the least blocking is too rare even for splitting, so settings below %g were not ranked", evaluate.SplitFloor)
	}
	for _, next := range d.grid.Adjacent(t.best) {
		if tried := t.done[next]; !best.inDoubt() && tried != nil && tried.splitInDoubt() && tried.score.loss < best.score.loss {
			d.remarkOnUnsettled(next)
		}
	}
}

func (d *decision) remarkOnUnsettled(candidate int) {
	tried := d.trials.done[candidate]
	d.notef("it would take more than run.max_jobs (%s) to settle whether %s meets %s",
		words.Grouped(int(tried.run.MaxJobs)), d.name(candidate), tried.first(results.InDoubt).Constraint)
}

func (d *decision) tablePoint(varied []results.Setting) results.Point {
	return results.Point{Number: d.index, Settings: append(compare.Settings(d.File.Settings(d.index)), varied...)}
}

// row gives a method's objective at its choice. A model's is compared with the
// simulation of that same setting.
func (d *decision) row(c choice) results.Row {
	key := d.goal.objective()
	row := results.Row{Metric: key.Metric, Scope: key.Scope, Method: c.method, Value: d.goal.sign() * c.score.loss}
	if !c.simulated {
		row.Kind = outcome.Kind(c.exact)
	}
	if d.trials == nil {
		return row
	}
	tried := d.trials.done[c.candidate]
	if d.goal.axis >= 0 {
		if c.simulated {
			row.Note = cmp.Or(d.attained(tried), tried.Doubt)
		}
		return row
	}
	e, ok := tried.Estimate(tried.Measure(key))
	judge := tried.Judge(tried.run)
	judge.Comparisons = d.File.Points() * len(d.choices)
	switch {
	case c.simulated:
		var models []results.Row // those that chose this setting too, since the note depends on their verdicts
		for _, other := range d.choices {
			if !other.simulated && other.candidate == c.candidate {
				models = append(models, d.row(other))
			}
		}
		row = tried.Compare(key, e, judge, models)
		if row.Method = c.method; tried.inDoubt() {
			row.Note = d.attained(tried)
		}
	case ok:
		judge.Compare(&row, e)
	}
	return row
}

// attained gives the simulated values of the constrained metrics.
func (d *decision) attained(tried *trial) string {
	var values []string
	for _, e := range tried.evidence {
		format := "%s is met with %s (%s to %s)"
		switch sure := e.feasibility() == results.Feasible; {
		case !sure && tried.Recorded:
			format = "%s holds on this trace, with %s, but is in doubt for traffic like it (%s to %s)"
		case sure && e.splitDoubt == estimate.TooRare:
			values = append(values, fmt.Sprintf("%s is met, with less than %s", e.Constraint, d.show(e.Metric, e.high)))
			continue
		case e.splitDoubt != estimate.NoDoubt:
			format = "%s is in doubt, with %s (%s to %s) from too few paths of splitting"
		case !sure || e.biased:
			format = "%s is in doubt, with %s (%s to %s)"
		}
		values = append(values, fmt.Sprintf(format, e.Constraint, d.show(e.Metric, e.value), d.show(e.Metric, e.low), d.show(e.Metric, e.high)))
	}
	return strings.Join(values, "; ")
}

func (d *decision) breach(s score) string {
	if s.unstable {
		return "is unstable: its queue grows for ever"
	}
	broken := d.goal.Constraints[s.broken]
	return fmt.Sprintf("breaks %s with %s", broken, d.show(broken.Metric, s.brokenValue))
}

// show writes a value of a metric for a note.
func (d *decision) show(name results.Metric, value float64) string {
	return metric.Named(name).Format(value, 3, d.timeUnit)
}

// name writes a setting as "servers.count 4".
func (d *decision) name(candidate int) string {
	var parts []string
	for k, setting := range d.File.CandidateSettings(candidate) {
		parts = append(parts, d.goal.Keys[k]+" "+setting.Text)
	}
	return strings.Join(parts, ", ")
}

// remarkOnLostClasses puts it in the answer if a setting serves no job of some class.
func (d *decision) remarkOnLostClasses(candidate int) {
	setting, err := d.File.Candidate(d.index, candidate)
	if err != nil { // it was searched, and so is valid
		return
	}
	for _, class := range setting.Classes {
		why := ""
		if setting.Slots(class.Size) == 0 {
			why = ", which is too big for every server"
		}
		if why != "" || d.sawAllLost(candidate, class.Name) {
			text := fmt.Sprintf("the advised setting loses every job of class %s%s", class.Name, why)
			d.remarks = append(d.remarks, outcome.Remark{Text: text, Warning: true, Decisive: true})
		}
	}
}

func (d *decision) sawAllLost(candidate int, class string) bool {
	if d.trials == nil || d.trials.done[candidate] == nil {
		return false
	}
	tried := d.trials.done[candidate]
	blocking := tried.Measure(metricKey(results.Blocking, class))
	if blocking == nil {
		return false
	}
	e, ok := tried.Estimate(blocking)
	return ok && e.Value == 1
}

func (d *decision) remarkOnEdges(choices []choice) {
	for axis, key := range d.goal.Keys {
		var methods []string
		for _, c := range choices {
			// There is nothing to try below one server, or below 0.
			setting := d.File.CandidateSettings(c.candidate)[axis].Number
			lone := key == "servers.count" && setting <= 1 || setting == 0
			if d.grid.OnEdge(c.candidate, axis) && !lone {
				methods = append(methods, c.method)
			}
		}
		if methods != nil {
			d.warnf("the best by %s lies on the edge of the range of %s; a wider range may hold a better one", strings.Join(methods, ", "), key)
		}
	}
}

func (d *decision) remarkOnTies() {
	const mostNamed = 12
	if tried := len(d.trials.seen); len(d.grid) > 1 && tried < countOf(d.scan.valid, func(valid bool) bool { return valid }) {
		d.notef("the simulation tried %d of the %d settings in full, and its regrets are against the best of those", tried, d.grid.Len())
	}
	// A setting whose doubt was not worth a longer run lies beyond one that had it.
	others := slices.DeleteFunc(d.trials.ties(), func(candidate int) bool {
		tried := d.trials.done[candidate]
		return candidate == d.trials.best || tried.inDoubt() && tried.split == nil && (tried.effort < d.trials.most || d.trials.stage != hoping)
	})
	if len(others) == 0 {
		return
	}
	more := ""
	if len(others) > mostNamed {
		others, more = others[:mostNamed], fmt.Sprintf(" and %d more", len(others)-mostNamed)
	}
	slices.Sort(others)
	names := make([]string, len(others))
	for i, candidate := range others {
		var values []string
		for _, setting := range d.File.CandidateSettings(candidate) {
			values = append(values, setting.Text)
		}
		if names[i] = strings.Join(values, ", "); len(values) > 1 {
			names[i] = "(" + names[i] + ")"
		}
	}
	d.notef("of the %d settings simulated in full, these cannot be told apart from the best (%s): %s%s",
		len(d.trials.seen), d.name(d.trials.best), strings.Join(names, ", "), more)
}
