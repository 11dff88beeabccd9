package results

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/losslab/losslab/results/internal/cell"
)

// Conclusion says in a few sentences what the table means: where the best point
// lies and how each model fared, or what an optimisation decides.
func (t *Table) Conclusion() string {
	if err := t.checkShape(); err != nil {
		return err.Error()
	}
	if t.Goal != nil {
		return strings.Join(t.decision(t.choices()), " ")
	}
	return strings.Join(t.findings(t.survey(), t.peaks()), " ")
}

func methodNames(records []*record) string {
	var names []string
	for _, r := range records {
		names = append(names, name(r.method))
	}
	return cell.List(names)
}

func countVerdicts(records []*record, verdicts ...Verdict) int {
	n := 0
	for _, r := range records {
		for _, v := range verdicts {
			n += r.verdicts[v]
		}
	}
	return n
}

func (t *Table) findings(s survey, peaks []peak) []string {
	var sentences []string
	if len(peaks) > 0 {
		sentences = append(sentences, t.peakSentence(peaks))
	}
	records := s.records
	compared := countVerdicts(records, Agrees, Differs, Inconclusive)
	switch {
	case !s.simulated:
		return append(sentences, solvedSentence(records))
	case len(records) == 0:
		return append(sentences, "No model applies, so the simulation stands unchecked.")
	case compared == 0:
		return append(sentences, "No model could be compared with the simulation.")
	}
	sentences = append(sentences, t.exactSentence(ofKind(records, Exact)))
	sentences = append(sentences, t.approximationSentences(ofKind(records, Approximation))...)
	if open := countVerdicts(records, Inconclusive); open > 0 {
		sentences = append(sentences, fmt.Sprintf("Inconclusive: %s of %s.", cell.Grouped(open), cell.Count(compared, "comparison")))
	}
	return sentences
}

func solvedSentence(records []*record) string {
	exact, approximate := ofKind(records, Exact), ofKind(records, Approximation)
	switch {
	case len(records) == 0:
		return "No model applies, and nothing was simulated."
	case len(exact) == 0:
		return "No exact model applies, and nothing was simulated to check " + methodNames(approximate) + "."
	case len(approximate) == 0:
		return "Solved exactly by " + methodNames(exact) + "; nothing was simulated."
	}
	return "Solved exactly by " + methodNames(exact) + ", approximately by " + methodNames(approximate) + "; nothing was simulated."
}

func (t *Table) exactSentence(exact []*record) string {
	models := "the exact model"
	if len(exact) > 1 {
		models += "s"
	}
	var worst miss
	for _, r := range exact {
		if r.verdicts[Differs] > 0 {
			worst.keepWorse(r.worst[Differs])
		}
	}
	switch {
	case len(exact) == 0:
		return "No exact model applies."
	case worst.method != "":
		where := worst.String()
		if t.Len() > 1 {
			where += " at " + t.namePoint(&t.heads[worst.index])
		}
		return fmt.Sprintf("The simulation differs from the exact model %s (%s), so one of the two is wrong.", name(worst.method), where)
	case countVerdicts(exact, Agrees) == 0:
		return "The run is too short to check against " + models + "."
	}
	return "The simulation agrees with " + models + "."
}

func (m miss) String() string {
	return strings.TrimSpace(cell.Percent(m.error) + " in " + name(m.Quantity.String()))
}

func (t *Table) approximationSentences(approximations []*record) []string {
	var holding, sentences []string
	var failing []miss
	for _, r := range approximations {
		switch {
		case r.verdicts[Differs] > 0:
			failing = append(failing, r.worst[Differs])
		case r.verdicts[Agrees] > 0:
			detail := "worst error " + cmp.Or(cell.Percent(r.worst[Agrees].error), "unknown")
			if r.verdicts[Inconclusive] > 0 {
				detail += " where conclusive"
			}
			holding = append(holding, name(r.method)+" ("+detail+")")
		}
	}
	tolerance := cell.Short(100*t.Tolerance, 3) + "%"
	if len(holding) > 0 {
		sentences = append(sentences, "Within "+tolerance+": "+cell.List(holding)+".")
	}
	if len(failing) > 0 {
		sentences = append(sentences, "Off by more than "+tolerance+": "+nameMisses(failing)+".")
	}
	return sentences
}

// nameMisses names their quantity once if they share it.
func nameMisses(misses []miss) string {
	shared := len(misses) > 1 && !slices.ContainsFunc(misses, func(m miss) bool {
		return m.Quantity != misses[0].Quantity || !cell.Finite(m.error)
	})
	var names []string
	for _, m := range misses {
		detail := m.String()
		if shared {
			detail = cell.Percent(m.error)
		}
		names = append(names, name(m.method)+" ("+detail+")")
	}
	if shared {
		return cell.List(names) + ", each at its worst in " + name(misses[0].Quantity.String())
	}
	return cell.List(names)
}
