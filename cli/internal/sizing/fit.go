package sizing

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/losslab/losslab/cli/internal/intake"
	"github.com/losslab/losslab/experiments"
	"github.com/losslab/losslab/internal/badinput"
	"github.com/losslab/losslab/internal/words"
)

// A check is of the first point alone, and spends little on models and on the
// last server of the fitted count.
var (
	firstPoint = []string{"sweep=null", "analytic.max_states=1"}
	shortRuns  = []string{"run.precision=null", "run.max_jobs=1e6"}
)

// Fit returns a scenario fitted to a subject's trace. Comments at its top compare
// the servers that it needs with those that the replay does.
func (z Sizer) Fit(ctx context.Context, subject *intake.Subject) ([]byte, error) {
	recorded, err := subject.With(ctx, firstPoint)
	if err != nil {
		return nil, err
	}
	replayed, obstacle := z.Size(ctx, recorded)
	isImpossible := errors.As(obstacle, new(impossible))
	if obstacle != nil && (!badinput.Is(obstacle) || subject.Logs != nil && !isImpossible) {
		return nil, obstacle
	}
	var count []string
	if obstacle == nil && replayed.Count > 0 && subject.Logs != nil && subject.OmitsCount() {
		count = []string{fmt.Sprintf("%s=%d", countKey, replayed.Count)}
	}
	data, options := subject.Input(count...)
	text, err := experiments.Fit(ctx, data, options)
	if err != nil {
		return nil, err
	}
	fitted, err := intake.Open(ctx, intake.Request{Scenario: text, Sets: slices.Concat(firstPoint, shortRuns)})
	if err != nil {
		return nil, err
	}
	var check []string
	if obstacle == nil && replayed.Count > 0 {
		check, err = z.compareCounts(ctx, replayed, fitted)
	} else {
		check, err = z.compareLosses(ctx, recorded, fitted)
	}
	if err != nil && (!badinput.Is(err) || ctx.Err() != nil) {
		return nil, err
	} else if err != nil {
		check = []string{"These classes could not be checked against the replay: " + err.Error()}
	}
	var top string
	for _, paragraph := range check {
		top += words.Paragraph("# ", "#   ", paragraph, intake.Width)
	}
	return append([]byte(top), text...), nil
}

func (z Sizer) compareCounts(ctx context.Context, replayed *Answer, fitted *intake.Subject) ([]string, error) {
	answer, err := z.Size(ctx, fitted)
	if err != nil {
		return nil, err
	}
	opening := words.Sprintf("Servers to lose at most %s: %d by the replay, ", z.Target, replayed.Count)
	if answer.Count == 0 {
		return []string{opening + "and none that a short simulation of these classes could confirm."}, nil
	}
	check := []string{opening + words.Sprintf("%d by these classes.", answer.Count)}
	if answer.Count == replayed.Count {
		return check, nil
	}
	lost, err := z.missed(ctx, replayed.Subject, nil, answer.Count)
	if err != nil {
		return nil, err
	}
	at := lost[answer.Count]
	too, cause := "few", "The trace has peaks that these classes lack."
	if answer.Count > replayed.Count {
		too, cause = "many", "These classes have peaks that the trace lacks."
	}
	if at.HasInterval && at.Low <= z.Target.Share && z.Target.Share <= at.High {
		cause = words.Sprintf("Chance may account for that: a trace is one sample, and traffic like it may lose %s there.", z.interval(at))
	}
	difference := words.Sprintf("For this trace they ask for too %s: on %d the replay loses %s. %s", too, answer.Count, z.percent(at.Value), cause)
	return append(check, difference), nil
}

// compareLosses is for servers that cannot be counted up, and for a target out of reach.
func (z Sizer) compareLosses(ctx context.Context, recorded, fitted *intake.Subject) ([]string, error) {
	var lost [2]float64
	for i, subject := range []*intake.Subject{recorded, fitted} {
		table, err := z.simulate(ctx, subject)
		if err != nil {
			return nil, err
		}
		lost[i] = z.Target.rowAt(table.Point(0)).Value
	}
	return []string{words.Sprintf("No count of these servers could be found for %s; 'losslab size' says why. "+
		"On the servers below, the replay loses %s of the jobs, and these classes %s.", z.Target, z.percent(lost[0]), z.percent(lost[1]))}, nil
}
