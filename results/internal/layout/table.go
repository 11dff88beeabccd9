package layout

import (
	"slices"
	"strings"
)

// gap is the number of spaces between two columns.
const gap = 2

// Column is a heading of one or more lines over a cell for each line of a table.
type Column struct {
	Head, Cells []string
	// minWidth lines the column up with those of other tables.
	minWidth int
}

// Width returns the width of the column, without a gap.
func (c Column) Width() int { return max(c.minWidth, widest(c.Head), widest(c.Cells)) }

// Span returns the width of the columns side by side.
func Span(columns []Column) int {
	width := -gap
	for _, c := range columns {
		width += gap + c.Width()
	}
	return width
}

// Table is columns of equal length under a title, which may be empty.
type Table struct {
	Title   string
	Columns []Column
}

// Split deals the columns out to tables of at most width, each of which begins
// with the first few.
func (t Table) Split(repeated, width int) []Table {
	parts := []Table{{t.Title, slices.Clone(t.Columns[:repeated])}}
	for _, column := range t.Columns[repeated:] {
		last := &parts[len(parts)-1].Columns
		if len(*last) > repeated && Span(*last)+gap+column.Width() > width {
			parts = append(parts, Table{t.Title, append(slices.Clone(t.Columns[:repeated]), column)})
		} else {
			*last = append(*last, column)
		}
	}
	for _, part := range parts[1:] {
		part.trim(repeated)
	}
	return parts
}

// trim drops the last lines while they have nothing but their labels.
func (t Table) trim(labels int) {
	n := len(t.Columns[0].Cells)
	for n > 0 && !slices.ContainsFunc(t.Columns[labels:], func(c Column) bool { return c.Cells[n-1] != "" }) {
		n--
	}
	for i := range t.Columns {
		t.Columns[i].Cells = t.Columns[i].Cells[:n]
	}
}

// LineUp gives the tables the same column widths, from the left, for as long as
// all of them stay within width.
func LineUp(tables []Table, width int) {
	tables = slices.Clone(tables)
	for c := 0; ; c++ {
		tables = slices.DeleteFunc(tables, func(t Table) bool { return c+1 >= len(t.Columns) })
		common := 0
		for _, t := range tables {
			common = max(common, t.Columns[c].Width())
		}
		if len(tables) == 0 || slices.ContainsFunc(tables, func(t Table) bool {
			return Span(t.Columns)-t.Columns[c].Width()+common > width
		}) {
			return
		}
		for _, t := range tables {
			t.Columns[c].minWidth = common
		}
	}
}

// Continues reports whether t can be read under the headings of previous.
func (t Table) Continues(previous Table) bool {
	last := len(t.Columns) - 1
	return slices.EqualFunc(t.Columns, previous.Columns, func(a, b Column) bool { return slices.Equal(a.Head, b.Head) }) &&
		slices.EqualFunc(t.Columns[:last], previous.Columns[:last], func(a, b Column) bool { return a.Width() == b.Width() })
}

// Headless returns the table without its headings, at the same widths.
func (t Table) Headless() Table {
	bare := Table{Title: t.Title}
	for _, c := range t.Columns {
		bare.Columns = append(bare.Columns, Column{Cells: c.Cells, minWidth: c.Width()})
	}
	return bare
}

// Lines sets the columns side by side. The title shares the first line of the
// headings if that begins with room for it.
func (t Table) Lines() []string {
	title, columns := t.Title, t.Columns
	headLines := 0
	for _, c := range columns {
		headLines = max(headLines, len(c.Head))
	}
	lines := make([]string, headLines+len(columns[0].Cells))
	for _, c := range columns {
		texts := append(append(make([]string, headLines-len(c.Head)), c.Head...), c.Cells...)
		width := c.Width() + gap
		for i, text := range texts {
			lines[i] += text + spaces(width-Width(text))
		}
	}
	for i := range lines {
		lines[i] = strings.TrimRight(lines[i], " ")
	}
	if title == "" {
		return lines
	}
	if headLines > 0 && strings.HasPrefix(lines[0], spaces(Width(title)+gap)) {
		lines[0] = title + lines[0][Width(title):]
		return lines
	}
	return append([]string{title}, lines...)
}
