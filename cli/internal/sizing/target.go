package sizing

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/losslab/losslab/cli/internal/intake"
	"github.com/losslab/losslab/experiments/scenario"
	"github.com/losslab/losslab/internal/units"
	"github.com/losslab/losslab/internal/words"
	"github.com/losslab/losslab/results"
)

// Target is what the servers must achieve.
type Target struct {
	// Share is the greatest share of jobs that may be lost, or with Wait be late.
	Share float64
	// Wait, if set, lets jobs wait, and is the time within which they should start.
	Wait string
}

// Sets are the settings that a subject needs for the target. The rest of a queue is the subject's own.
func (t Target) Sets() []string {
	if t.Wait == "" {
		return nil
	}
	return []string{"queue.target=" + t.Wait}
}

// either picks the one of two things that suits a target of losses, or of waits.
func either[T any](t Target, forLosses, forWaits T) T {
	if t.Wait == "" {
		return forLosses
	}
	return forWaits
}

func (t Target) metric() results.Metric { return either(t, results.Blocking, results.Late) }

// formula is the model that is Erlang's formula for the target.
func (t Target) formula() string { return either(t, "erlang-b", "erlang-c") }

// bounds gives the target as a scenario's optimize.subject_to.
func (t Target) bounds() string { return fmt.Sprintf(`{%s: "<= %s"}`, t.metric(), words.Full(t.Share)) }

func (t Target) String() string { return t.write(t.Share, 10) }

// write gives a share in percent, unless the target is too small to be read so.
func (t Target) write(share float64, digits int) string {
	const leastPercent = 1e-5
	if t.Share > 0 && t.Share < leastPercent && share < leastPercent {
		return strings.Replace(strconv.FormatFloat(share, 'g', digits, 64), "e-0", "e-", 1)
	}
	return words.Significant(100*share, digits) + "%"
}

// lose and loses say what becomes of a share of the jobs, as in "lose 1%" and "has 1% late".
func (t Target) lose(share string) string  { return either(t, "lose "+share, "have "+share+" late") }
func (t Target) loses(share string) string { return either(t, "loses "+share, "has "+share+" late") }

// aim, or where that is too long briefAim, ends the sentence of the answer.
func (t Target) aim(whose string) string {
	return either(t, fmt.Sprintf("to lose at most %s of %s", t, whose), fmt.Sprintf("for all but %s of %s to start within %s", t, whose, t.Wait))
}

func (t Target) briefAim() string {
	return either(t, "to lose at most "+t.String(), fmt.Sprintf("for at most %s to wait over %s", t, t.Wait))
}

// rowAt returns the simulated share of a point.
func (t Target) rowAt(point results.Point) results.Row {
	for _, row := range point.Rows {
		if row.Metric == t.metric() && row.Scope == results.All && row.Method == results.Simulation {
			return row
		}
	}
	return results.Row{}
}

// checkUnit refuses to hold a wait such as 10min against a log whose times could be in any unit.
func (t Target) checkUnit(subject *intake.Subject) error {
	if _, err := units.ParseTime(t.Wait); err == nil && subject.Logs != nil && subject.Traffic.Trace.Unit == 0 {
		return intake.Refusal(intake.Sentence("%s: its times have no unit, so --wait %s cannot be held against them. "+
			"Add one, as in --set trace.time_unit=s, or give --wait as a bare number in the log's own.", subject.Title(), t.Wait))
	}
	return nil
}

// checkLosses refuses a target of losses where every job may wait for as long as it takes.
func (t Target) checkLosses(subject *intake.Subject, point *scenario.Scenario) error {
	queue := point.Queue
	if t.Wait != "" || queue == nil || queue.Limit != nil || queue.Patience != nil ||
		slices.ContainsFunc(point.Classes, func(c scenario.Class) bool { return c.Patience != nil }) {
		return nil
	}
	return intake.Refusal(intake.Sentence("%s: a queue without a limit or a patience loses no job, however long they wait. "+
		"Give --wait in place of --blocking, as in --wait 10min, or drop the queue with --set queue=null.", subject.Title()))
}
