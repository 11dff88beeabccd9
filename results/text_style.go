package results

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/losslab/losslab/results/internal/cell"
	"github.com/losslab/losslab/results/internal/layout"
)

const (
	bestMark   = "◀ best"
	markLegend = "✓ agrees   ✗ differs   ? inconclusive"
)

var verdictMarks = [...]string{Agrees: "✓", Differs: "✗", Inconclusive: "?"}

// A style is how tightly the models' columns are set.
type style struct {
	// merged puts the exact models, which must give the same values, in one column.
	merged bool
	// marks gives verdicts as signs and not as words.
	marks bool
	// narrow breaks the models' names over lines.
	narrow bool
	// brief gives an approximation's error without its value.
	brief bool
}

// chooseStyle returns the fullest style in which every block fits. If none
// does, [style.fit] tightens the widest blocks further.
func chooseStyle(blocks []block) style {
	merged := canMerge(blocks)
	styles := []style{{}, {merged: merged}, {marks: true}, {merged: merged, marks: true}}
	for _, s := range styles {
		if !slices.ContainsFunc(blocks, func(b block) bool { return layout.Span(s.columns(b, &footnotes{})) > pageWidth }) {
			return s
		}
	}
	compared := slices.ContainsFunc(blocks, func(b block) bool {
		return slices.ContainsFunc(b.rows(), func(r *Row) bool { return r.Verdict != NotCompared })
	})
	return style{merged: merged, marks: compared}
}

func (b block) rows() []*Row {
	var rows []*Row
	for _, l := range b.lines {
		rows = append(rows, l.rows...)
	}
	return rows
}

// canMerge reports whether there are several exact models, and they say the same.
func canMerge(blocks []block) bool {
	methods := map[string]bool{}
	for _, b := range blocks {
		for _, l := range b.lines {
			first := l.find(slot{kind: Exact})
			for _, r := range l.rows {
				if r.Kind != Exact {
					continue
				}
				methods[r.Method] = true
				if math.Abs(r.Value-first.Value) > 1e-6*math.Abs(r.Value) || r.Verdict != first.Verdict || r.Note != first.Note {
					return false
				}
			}
		}
	}
	return len(methods) > 1
}

// A slot is what one column shows: a method, or with none any method of a kind.
type slot struct {
	kind   Kind
	method string
}

func (l line) find(s slot) *Row {
	for _, r := range l.rows {
		if r.Kind == s.kind && (s.method == "" || r.Method == s.method) {
			return r
		}
	}
	return nil
}

func (s style) slots(b block) []slot {
	var slots []slot
	for _, r := range b.rows() {
		next := slot{r.Kind, r.Method}
		if s.merged && r.Kind == Exact {
			next.method = ""
		}
		if !slices.Contains(slots, next) {
			slots = append(slots, next)
		}
	}
	slices.SortStableFunc(slots, func(a, b slot) int { return int(a.kind) - int(b.kind) })
	return slots
}

// render returns the lines of each block. A block that is too wide in any style
// comes in several parts, each with some of the models.
func (s style) render(blocks []block, notes *footnotes) [][]string {
	var titles []string
	var tables [][]layout.Column
	for _, b := range blocks {
		for _, band := range bands(s.fit(b).columns(b, notes), len(b.labels)) {
			titles, tables = append(titles, b.title), append(tables, band)
		}
	}
	lineUp(tables)
	rendered := make([][]string, len(tables))
	for i, columns := range tables {
		rendered[i] = layout.Table(titles[i], columns)
	}
	return rendered
}

// fit tightens the style if that keeps the block in one piece.
func (s style) fit(b block) style {
	narrow, brief := s, s
	narrow.narrow, brief.narrow, brief.brief = true, true, true
	for _, candidate := range []style{s, narrow, brief} {
		if layout.Span(candidate.columns(b, &footnotes{})) <= pageWidth {
			return candidate
		}
	}
	return s
}

// bands deals the columns out to tables that fit the page, each of which begins
// with the first few.
func bands(columns []layout.Column, repeated int) [][]layout.Column {
	tables := [][]layout.Column{slices.Clone(columns[:repeated])}
	for _, column := range columns[repeated:] {
		last := &tables[len(tables)-1]
		if len(*last) > repeated && layout.Span(*last)+layout.Gap+column.Width() > pageWidth {
			tables = append(tables, append(slices.Clone(columns[:repeated]), column))
		} else {
			*last = append(*last, column)
		}
	}
	return tables
}

// lineUp gives the tables the same column widths, from the left, as far as all
// of them still fit the page.
func lineUp(tables [][]layout.Column) {
	for c := 0; ; c++ {
		width := 0
		tables = slices.DeleteFunc(slices.Clone(tables), func(columns []layout.Column) bool { return c+1 >= len(columns) })
		for _, columns := range tables {
			width = max(width, columns[c].Width())
		}
		if len(tables) == 0 || slices.ContainsFunc(tables, func(columns []layout.Column) bool {
			return layout.Span(columns)-columns[c].Width()+width > pageWidth
		}) {
			return
		}
		for _, columns := range tables {
			columns[c].MinWidth = width
		}
	}
}

func (s style) columns(b block, notes *footnotes) []layout.Column {
	columns := slices.Clone(b.labels)
	for i, slot := range s.slots(b) {
		columns = append(columns, s.column(b, slot, notes, i == 0))
	}
	return columns
}

// column sets one method's values. The first of a block also marks the best lines.
func (s style) column(b block, slot slot, notes *footnotes, first bool) layout.Column {
	n := len(b.lines)
	values, details, verdicts := make([]string, n), make([]string, n), make([]string, n)
	marks, best := make([]string, n), make([]string, n)
	shared := sharedNote(b, slot)
	headMark := notes.mark(shared)
	for i, l := range b.lines {
		if first && l.best {
			best[i] = bestMark
		}
		if r := l.find(slot); r != nil {
			values[i], details[i], verdicts[i] = s.fields(r, l.find(simulatedSlot))
			if shared == "" {
				marks[i] = notes.mark(r.Note)
			}
		}
	}
	if slot.kind == Simulated {
		// Marks follow at once, to fill the room beside a short half-width.
		for i := range details {
			details[i] = strings.Join(strings.Fields(details[i]+" "+marks[i]+" "+best[i]), " ")
		}
		return layout.Column{Head: s.head(slot, headMark), Cells: layout.Join(layout.Decimal(values), details)}
	}
	cells := layout.Join(layout.Decimal(values), layout.Right(details), verdicts, marks, best)
	return layout.Column{Head: s.head(slot, headMark), Cells: cells}
}

var simulatedSlot = slot{kind: Simulated}

// fields returns a row's value, its interval or error, and its verdict.
func (s style) fields(r, simulated *Row) (value, detail, verdict string) {
	if r.Kind == Simulated {
		value, detail = r.estimate()
		return value, detail, ""
	}
	if r.HasError {
		detail = cell.Percent(r.Error)
	}
	value, verdict = r.beside(simulated), r.Verdict.String()
	if s.marks {
		verdict = verdictMarks[r.Verdict]
	}
	if s.brief && r.Kind == Approximation {
		return "", cmp.Or(detail, cell.Short(r.Value, 3)), verdict
	}
	return value, detail, verdict
}

// sharedNote returns the note that every row of a column has, to be marked once
// in its heading.
func sharedNote(b block, slot slot) string {
	var notes []string
	for _, l := range b.lines {
		if r := l.find(slot); r != nil {
			notes = appendNew(notes, r.Note)
		}
		if len(notes) > 1 {
			return ""
		}
	}
	return notes[0]
}

func (s style) head(slot slot, mark string) []string {
	width, kind := 24, slot.kind.String()
	if s.narrow {
		width, kind = 12, strings.Replace(kind, "approximation", "approx.", 1)
	}
	if slot.method == "" {
		return []string{strings.TrimSpace("exact models " + mark)}
	}
	if slot.kind == Simulated {
		return layout.Wrap(strings.TrimSpace(name(slot.method)+" "+mark), 24, " -", "")
	}
	return append([]string{strings.TrimSpace(kind + " " + mark)}, layout.Wrap(name(slot.method), width, " -", "")...)
}
