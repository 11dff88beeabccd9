package replay

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"github.com/losslab/losslab/experiments/scenario"
	"github.com/losslab/losslab/workloads/trace"
)

// inWords is fmt.Sprintf with separators between thousands.
func inWords(format string, args ...any) string {
	return message.NewPrinter(language.English).Sprintf(format, args...)
}

func counted(count int, noun string) string {
	if count != 1 {
		noun += "s"
	}
	return inWords("%d %s", count, noun)
}

// toDigits writes x to so many significant digits, with an exponent only if it
// is very large or small.
func toDigits(x float64, digits int) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', digits-1, 64), 64) // it was just written
	if size := math.Abs(rounded); size != 0 && (size < 1e-6 || size >= 1e15) {
		return strconv.FormatFloat(rounded, 'e', -1, 64)
	}
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}

func percentage(share float64) string { return toDigits(100*share, 2+int(min(share, 1))) + "%" }

// lengthOfTime writes a time of the trace in a unit that suits it.
func (r *Replay) lengthOfTime(time float64) string {
	switch {
	case r.window.trace.InSeconds:
	case time >= 1000:
		return inWords("%.0f units of time", time)
	default:
		return toDigits(time, 3) + " units of time"
	}
	for _, unit := range []struct {
		name    string
		seconds float64
	}{{"days", 86400}, {"hours", 3600}, {"minutes", 60}} {
		if time >= 2*unit.seconds {
			return toDigits(time/unit.seconds, 3) + " " + unit.name
		}
	}
	return toDigits(time, 3) + " s"
}

// summary says what became of the rows and the jobs.
func (r *Replay) summary(files int) []string {
	w := r.window
	read := w.trace.Summary
	first := inWords("trace: %s read from %s as %s, %d used; %s offered over %s",
		counted(read.Rows, "row"), counted(files, "file"), read.Format, read.Used, counted(w.Offered, "job"), r.lengthOfTime(w.Span))
	if w.Censored > 0 {
		first += inWords(", %d of them censored (never seen to end)", w.Censored)
	}
	notes := append([]string{first}, skipNotes("trace", read)...)
	if w.Running > 0 {
		notes = append(notes, fmt.Sprintf("trace: %s already running at the start, placed first and not counted", counted(w.Running, "job")))
	}
	if w.fit == nil {
		return append(notes, "trace: "+trace.ErrNoRate.Error()+", and no model can be fitted")
	}
	tooBig, largest := 0, scenario.Group{Capacity: largestRoom(r.Scenario)}
	for _, class := range w.fit.Classes {
		if largest.Slots(class.Size) == 0 {
			tooBig += class.Jobs
		}
	}
	if tooBig > 0 {
		notes = append(notes, fmt.Sprintf("trace: %s too big for every server, and so lost", counted(tooBig, "job")))
	}
	return notes
}

func skipNotes(subject string, summary trace.Summary) []string {
	var notes []string
	for _, skipped := range summary.Skipped {
		notes = append(notes, skipped.String())
	}
	notes = slices.Concat(notes, summary.Cautions)
	for i, note := range notes {
		notes[i] = subject + ": " + note
	}
	return notes
}
