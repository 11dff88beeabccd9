package experiments

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/losslab/losslab/experiments/scenario"
	"github.com/losslab/losslab/results"
)

// Assemble makes the table from the results of all the tasks, wherever and in
// whatever order they were done. It may ask for a result more than once.
func (e *Experiment) Assemble(ctx context.Context, result func(task int) ([]byte, error)) (*results.Table, error) {
	a := e.newAssembler(result)
	for index := range e.file.Points() {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if err := a.add(index); err != nil {
			return nil, err
		}
	}
	return a.finish(), nil
}

type assembler struct {
	*Experiment
	result  func(task int) ([]byte, error)
	table   *results.Table
	notes   notebook
	warmups warmups
}

func (e *Experiment) newAssembler(result func(int) ([]byte, error)) *assembler {
	return &assembler{Experiment: e, result: result, table: e.newTable()}
}

func (e *Experiment) newTable() *results.Table {
	table := &results.Table{Name: e.file.Name(), Keys: slices.Clone(e.file.Keys()), PerServer: e.options.PerServer}
	for _, warning := range e.file.Warnings() {
		table.Notes = append(table.Notes, results.Note{Text: warning, Warning: true})
	}
	return table
}

// add appends the next point to the table.
func (a *assembler) add(index int) error {
	c, err := a.gather(index)
	if err != nil {
		return a.at(index, err)
	}
	rows := c.rows(a.file.Points() * max(1, a.options.Family))
	if baseline, paired := a.file.Baseline(index); paired && c.observed != nil {
		other, err := a.gather(baseline)
		if err != nil {
			return a.at(baseline, err)
		}
		rows = append(rows, c.differences(other, a.policyLabel(baseline))...)
	}
	a.table.Add(results.Point{Number: index, Settings: settings(a.file.Settings(index)), Rows: rows})

	a.table.Tolerance = c.scenario.Run.Tolerance
	if c.observed != nil {
		a.table.Confidence = c.scenario.Run.Confidence
		if c.scenario.Run.AutoWarmup {
			a.warmups.add(c.observed)
		}
	}
	for _, warning := range c.scenario.Warnings() {
		a.notes.add(index, remark{warning, true})
	}
	a.notes.add(index, c.remarks...)
	if slices.ContainsFunc(rows, func(row results.Row) bool { return row.HasError && math.Abs(row.Error) > a.table.Tolerance }) {
		for _, explanation := range c.explanations {
			a.notes.add(index, remark{text: explanation})
		}
	}
	return nil
}

// gather reads and pools the outcomes of a point's tasks.
func (a *assembler) gather(index int) (*comparison, error) {
	s, err := a.file.Point(index)
	if err != nil {
		return nil, err
	}
	c := &comparison{scenario: s}
	pooled, count := newObserver(s), 0
	for task := a.firstTask[index]; task < a.firstTask[index+1]; task++ {
		data, err := a.result(task)
		if err != nil {
			return nil, err
		}
		o, err := decodeOutcome(data)
		if err != nil {
			return nil, fmt.Errorf("task %d: %w", task, err)
		}
		if c.outcome == nil {
			c.outcome = o
		}
		for _, replication := range o.replications {
			pooled.add(replication)
			count++
		}
	}
	if a.options.SolveOnly {
		return c, nil
	}
	if count != s.Run.Replications || len(c.subject.Classes) == 0 {
		return nil, errors.New("the results are not those of this point's tasks")
	}
	c.observed = pooled.finish(&c.subject)
	return c, nil
}

func (a *assembler) policyLabel(index int) string {
	k := slices.IndexFunc(a.file.Keys(), func(key string) bool { return key == "policy" || key == "policy.name" })
	return a.file.Settings(index)[k].Text
}

func (a *assembler) finish() *results.Table {
	a.table.Notes = slices.Concat(a.table.Notes, a.warmups.note(), a.notes.list(a.file.Points()))
	return a.table
}

func settings(list []scenario.Setting) []results.Setting {
	converted := make([]results.Setting, len(list))
	for i, setting := range list {
		converted[i] = results.Setting(setting)
	}
	return converted
}
