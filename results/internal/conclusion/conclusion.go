// Package conclusion says what a result table means: where the best point lies,
// which policy won, how each model fared, and what an optimisation advises.
package conclusion

import (
	"slices"
	"strings"

	"github.com/losslab/losslab/internal/metric"
	"github.com/losslab/losslab/internal/words"
	"github.com/losslab/losslab/results/internal/snapshot"
)

// Findings is what a table comes to.
type Findings struct {
	// Answer is what the reader came for, and Caveats why it may be wrong. Check
	// says how far other methods confirm it. Each is a list of sentences.
	Answer, Caveats, Check []string
	Approximations         Approximations

	// Main are the quantities that the answer is about, the most telling first.
	Main []snapshot.Quantity
	// Peaks are the best points of the curves, if a planner can choose among them.
	Peaks []Peak
	// Along are the keys that change along a curve.
	Along []int
	// Best has the indices of the points to choose, each with the quantity that makes it so.
	Best map[int]snapshot.Quantity
	// Contested is the quantity by which the policies were ranked, if any were.
	Contested snapshot.Quantity
	// Alarms are the first few places where an exact model differs.
	Alarms []Alarm

	// unranked names what the answer could not put in order, if anything.
	unranked string
}

// Of reads a whole table.
func Of(t *snapshot.Table) Findings {
	f := Findings{Best: map[int]snapshot.Quantity{}}
	if t.Goal != nil {
		f.Answer, f.Check = decision(t, Choices(t))
		f.Caveats = caveats(t)
		return f
	}
	f.Main = mainQuantities(t)
	s := surveyOf(t, f.Main)
	f.answer(t, s)
	f.Caveats = slices.Concat(f.lostClasses(t), s.splitCaveat(t), caveats(t))
	f.Alarms, f.Check = s.alarms, s.check(t, &f)
	f.Approximations = approximationsOf(t, f.onlyBest())
	return f
}

// String gives the findings as one paragraph.
func (f *Findings) String() string {
	return strings.Join(slices.Concat(f.Answer, f.Check, f.Approximations.sentences(), f.Caveats), " ")
}

// mainQuantities returns the profit or the cost, and the measure of service.
// A table with neither has its first quantity.
func mainQuantities(t *snapshot.Table) []snapshot.Quantity {
	all, _ := t.Quantities()
	var main []snapshot.Quantity
	if len(all) > 0 && metric.Named(all[0].Metric).Best != 0 {
		main = append(main, all[0])
	}
	if service, ok := t.Service(); ok {
		return append(main, service)
	}
	return all[:min(1, len(all))]
}

// onlyBest returns the index of the point to choose, or -1 if there is not just one.
func (f *Findings) onlyBest() int {
	for index := range f.Best {
		if len(f.Best) == 1 {
			return index
		}
	}
	return -1
}

// caveats gives the first warning that the answer itself may be wrong, and
// counts any others.
func caveats(t *snapshot.Table) []string {
	decisive := slices.DeleteFunc(slices.Clone(t.Notes), func(note snapshot.Note) bool { return !note.Decisive })
	if len(decisive) == 0 {
		return nil
	}
	opening := "But "
	if where := t.NamePoints(decisive[0].Points); where != "" {
		opening += "at " + where + ", "
	}
	sentences := []string{opening + words.Visible(decisive[0].Text) + "."}
	if len(decisive) > 1 {
		sentences = append(sentences, "The notes have "+words.Count(len(decisive)-1, "more such warning")+".")
	}
	return sentences
}

// splitCaveat says where the blocking is a doubtful value of splitting.
func (s *survey) splitCaveat(t *snapshot.Table) []string {
	if s.splitInDoubt == nil {
		return nil
	}
	return []string{"The blocking that splitting found" + at(t, s.splitInDoubt) + " is doubtful, and may be too low."}
}

// lostClasses says so if a point that the answer advises serves no job of some class.
func (f *Findings) lostClasses(t *snapshot.Table) []string {
	const mostNamed = 4
	var classes []string
	for i := range t.Heads {
		if _, advised := f.Best[i]; !advised && t.Len() > 1 {
			continue
		}
		rows := t.Rows(i, nil)
		for j := range rows {
			r := &rows[j]
			if r.Metric == "blocking" && metric.ScopeOf(r.Scope) == metric.Class && r.Value == 1 && r == snapshot.Trusted(rows, r.Quantity()) {
				classes = words.AppendNew(classes, snapshot.Name(r.Quantity().ScopeInWords()))
			}
		}
	}
	if len(classes) > mostNamed {
		classes = append(classes[:mostNamed-1], words.Grouped(len(classes)-mostNamed+1)+" other classes")
	}
	switch {
	case classes == nil:
		return nil
	case t.Len() == 1:
		return []string{"Every job of " + words.List(classes) + " is lost."}
	case len(f.Best) == 1:
		return []string{"But that choice loses every job of " + words.List(classes) + "."}
	}
	return []string{"But some of those choices lose every job of " + words.List(classes) + "."}
}

// subject is what a sentence calls a quantity.
func subject(q snapshot.Quantity) string {
	switch {
	case q.Scope != snapshot.All:
		return snapshot.Name(q.String())
	case q.Metric == "late":
		return "the share of late jobs"
	case q.Metric == "wait":
		return "the mean wait"
	}
	return snapshot.Name(metric.Named(q.Metric).Label)
}

// stated gives a row's value, with its model if it was not simulated.
func stated(r *snapshot.Row) string {
	if r.Kind == snapshot.Simulated {
		return r.Estimate()
	}
	return r.Estimate() + " by " + snapshot.Name(r.Method)
}

// at is " at " and the name of some points, or nothing if they are all of them.
func at(t *snapshot.Table, numbers []int) string {
	switch where, ok := t.NameGrid(numbers); {
	case !ok:
		return words.Sprintf(" at %d of the %d points", len(numbers), t.Len())
	case where != "":
		return " at " + where
	}
	return ""
}
