package sizing

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/losslab/losslab/cli/internal/intake"
	"github.com/losslab/losslab/experiments"
	"github.com/losslab/losslab/internal/words"
	"github.com/losslab/losslab/results"
)

// missed simulates the share of jobs that miss the target, on each of some counts of servers.
func (z Sizer) missed(ctx context.Context, subject *intake.Subject, sets []string, counts ...int) (map[int]results.Row, error) {
	var list []string
	for _, count := range counts {
		if count > 0 {
			list = words.AppendNew(list, strconv.Itoa(count))
		}
	}
	if list == nil {
		return map[int]results.Row{}, nil
	}
	table, err := z.simulate(ctx, subject, append(sets, fmt.Sprintf("sweep.%s=[%s]", countKey, strings.Join(list, ", ")))...)
	if err != nil {
		return nil, err
	}
	rows, key := map[int]results.Row{}, slices.Index(table.Keys, countKey)
	for point := range table.Points() {
		rows[int(point.Settings[key].Number)] = z.Target.rowAt(point)
	}
	return rows, nil
}

// simulate runs a subject with some more settings. Without states to spend, no model is slow.
func (z Sizer) simulate(ctx context.Context, subject *intake.Subject, more ...string) (*results.Table, error) {
	data, options := subject.Input(slices.Concat(alone, []string{"analytic.max_states=1"}, more)...)
	experiment, err := experiments.Load(ctx, data, options)
	if err != nil {
		return nil, err
	}
	return z.Run(experiment)
}

// Verdict says what Erlang's formula would have chosen, how sure the count is,
// and last the count itself. The answer must have one.
func (z Sizer) Verdict(ctx context.Context, a *Answer) (string, error) {
	formula, erlang := z.erlang(a)
	var counts []int
	if a.Subject.Traffic != nil {
		counts = []int{a.Count, a.Count - 1}
	}
	if erlang > 0 && erlang < a.Count {
		counts = append(counts, erlang)
	}
	var sets []string
	if a.split() { // A run of fixed length may see no loss at all.
		sets = []string{"run.jobs=null", "run.time=null", "run.precision=0.25"}
	}
	lost, err := z.missed(ctx, a.Subject, sets, counts...)
	if err != nil {
		return "", err
	}

	var text string
	if share := a.load.tooBig(a.load.server().Capacity); share > 0 {
		text += intake.Sentence("%s of the jobs are too big for any server, and count as %s.", words.Percent(share), either(z.Target, "lost", "late"))
	}
	switch {
	case erlang == 0:
	case erlang == a.Count:
		text += intake.Sentence("%s says the same.", formula)
	case erlang > a.Count:
		text += intake.Sentence("%s would say %s, more than are needed.", formula, words.Count(erlang, "server"))
	default:
		text += intake.Sentence("%s would say %s, which would %s.", formula, words.Count(erlang, "server"), z.Target.lose(z.percent(lost[erlang].Value)))
	}
	whose := "the jobs"
	if a.Subject.Traffic != nil {
		text, whose = text+z.certaintyOfTrace(a, lost), "this log's jobs"
	} else {
		text += z.certaintyOfScenario(a)
	}
	servers := words.Count(a.Count, "server") + " of " + intake.CapacityText(a.load.point, a.load.server().Capacity)
	answer := fmt.Sprintf("Answer: %s, %s.", servers, z.Target.aim(whose))
	if len(answer) > intake.Width { // the count should stay on the last line
		answer = fmt.Sprintf("Answer: %s, %s.", servers, z.Target.briefAim())
	}
	for _, note := range a.Table.Notes {
		if note.Decisive {
			answer += " But " + note.Text + "."
		}
	}
	for _, reservation := range a.Subject.Reservations() {
		answer += " But " + reservation + "."
	}
	return text + intake.Sentence("%s", answer), nil
}

// erlang returns the count by Erlang's loss formula, and what to call that. The
// count is 0 where there is nothing to compare: the formula is exact, or jobs wait.
func (z Sizer) erlang(a *Answer) (formula string, count int) {
	const name, method = "Erlang's formula", "erlang-b"
	switch count := a.choiceOf(method).count; {
	case a.exact().row.Method == method || a.load.point.Queue != nil:
		return "", 0
	case count > 0:
		return name, count
	case len(a.load.kinds) == 1:
		return name, a.load.erlangCount(z.Target)
	}
	return name + " at the mean size", a.load.erlangCount(z.Target)
}

// percent writes a share with as many digits as tell it from the target.
func (z Sizer) percent(share float64) string {
	for digits := 2; ; digits++ {
		if text := z.Target.write(share, digits); text != z.Target.String() || digits == 6 {
			return text
		}
	}
}

// interval writes the interval of a loss. A low end far below the target is as good as 0.
func (z Sizer) interval(row results.Row) string {
	if row.Low < z.Target.Share/100 {
		row.Low = 0
	}
	return z.percent(row.Low) + " to " + z.percent(row.High)
}

func (z Sizer) certaintyOfTrace(a *Answer, lost map[int]results.Row) string {
	at := lost[a.Count]
	text := words.Sprintf("Replayed on %s, the log %s", words.Count(a.Count, "server"), z.Target.loses(z.percent(at.Value)))
	if fewer, ok := lost[a.Count-1]; ok {
		text += words.Sprintf("; on %d, %s", a.Count-1, z.percent(fewer.Value))
	}
	text = intake.Sentence("%s.", text)
	if !at.HasInterval {
		return text + intake.Sentence("The log is too short to say what other traffic like it would %s.", either(z.Target, "lose", "wait"))
	}
	spread := words.Sprintf("Traffic like it may %s (%s interval)", z.Target.lose(z.interval(at)), words.Percent(a.Table.Confidence))
	switch cautious := a.choiceOf(results.CautiousSimulation).count; {
	case at.High <= z.Target.Share:
		return text + intake.Sentence("%s, all within the target.", spread)
	case cautious > 0:
		return text + intake.Sentence("%s; to be sure, take %d.", spread, cautious)
	}
	return text + intake.Sentence("%s; only a longer log can make it sure.", spread)
}

func (z Sizer) certaintyOfScenario(a *Answer) string {
	exact, simulated, cautious := a.exact(), a.choiceOf(results.Simulation), a.choiceOf(results.CautiousSimulation).count
	model := "The model " + exact.row.Method
	if exact.row.Method == z.Target.formula() {
		model = "Erlang's formula"
	}
	switch {
	case exact.count == 0 && simulated.Feasible == results.Feasible && a.split():
		return intake.Sentence("No model is exact here. By splitting, %s.", simulated.row.Note)
	case exact.count == 0 && simulated.Feasible == results.Feasible:
		return intake.Sentence("No model is exact here. The simulation's whole %s interval meets the target.", words.Percent(a.Table.Confidence))
	case exact.count == 0 && cautious > 0:
		return intake.Sentence("No model is exact here, and the simulation is too near the target to tell; to be sure, take %d.", cautious)
	case exact.count == 0:
		return intake.Sentence("No model is exact here, and the simulation could not confirm the count.")
	case simulated.count == exact.count && a.split():
		return intake.Sentence("%s is exact here, and the simulation gives the same count. By splitting, %s.", model, simulated.row.Note)
	case simulated.count == exact.count:
		return intake.Sentence("%s is exact here, and the simulation gives the same count.", model)
	case simulated.count == 0:
		return intake.Sentence("%s is exact here. The simulation could not confirm so rare a %s.", model, either(z.Target, "loss", "delay"))
	}
	return intake.Sentence("%s is exact here. The simulation, which has its noise, gives %d.", model, simulated.count)
}

// split reports whether splitting measured the blocking at the simulation's count.
func (a *Answer) split() bool {
	return slices.ContainsFunc(a.Table.Notes, func(note results.Note) bool { return strings.HasPrefix(note.Text, "the estimator is splitting") })
}

// Warnings lists what casts doubt on the count, and names the estimator. It leaves out
// the remarks on the choices of other models, which [Sizer.Verdict] does not give.
func (a *Answer) Warnings() string {
	var text string
	for _, note := range a.Table.Notes {
		aboutRange := strings.HasPrefix(note.Text, "the best by ") || strings.HasPrefix(note.Text, "nothing in the range is feasible by ")
		if note.Warning && !note.Decisive && (!aboutRange || strings.Contains(note.Text, results.Simulation)) {
			text += intake.Sentence("warning: %s", strings.TrimPrefix(note.Text, "trace: "))
		} else if strings.HasPrefix(note.Text, "the estimator is ") || !note.Decisive && strings.Contains(note.Text, "not estimated by splitting") ||
			a.split() && strings.Contains(note.Text, " to settle whether ") {
			text += intake.Sentence("note: %s", note.Text)
		}
	}
	return text
}
