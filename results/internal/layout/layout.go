// Package layout arranges text in columns by its width on a terminal.
package layout

import (
	"slices"
	"strings"

	"github.com/rivo/uniseg"
)

// Gap is the number of spaces between two columns.
const Gap = 2

// Width returns the number of terminal cells that text fills.
func Width(text string) int { return uniseg.StringWidth(text) }

func widest(texts []string) int {
	width := 0
	for _, text := range texts {
		width = max(width, Width(text))
	}
	return width
}

func spaces(n int) string { return strings.Repeat(" ", max(n, 0)) }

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
	width := -Gap
	for _, c := range columns {
		width += Gap + c.Width()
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
		if len(*last) > repeated && Span(*last)+Gap+column.Width() > width {
			parts = append(parts, Table{t.Title, append(slices.Clone(t.Columns[:repeated]), column)})
		} else {
			*last = append(*last, column)
		}
	}
	return parts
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
		width := c.Width() + Gap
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
	if strings.HasPrefix(lines[0], spaces(Width(title)+Gap)) {
		lines[0] = title + lines[0][Width(title):]
		return lines
	}
	return append([]string{title}, lines...)
}

// Right pads the texts to end together.
func Right(texts []string) []string {
	return alignAt(texts, func(text string) int { return len(text) })
}

// Decimal pads numbers so that their decimal points stand one above the other.
func Decimal(numbers []string) []string {
	return alignAt(numbers, func(number string) int {
		if i := strings.IndexAny(number, ".e"); i >= 0 {
			return i
		}
		return len(number)
	})
}

func alignAt(texts []string, anchor func(string) int) []string {
	before := make([]string, len(texts))
	for i, text := range texts {
		before[i] = text[:anchor(text)]
	}
	aligned, width := make([]string, len(texts)), widest(before)
	for i, text := range texts {
		if text != "" {
			aligned[i] = spaces(width-Width(before[i])) + text
		}
	}
	return aligned
}

// Join makes one cell of the fields of each line. A field that is empty on
// every line takes no room.
func Join(fields ...[]string) []string {
	cells := make([]string, len(fields[0]))
	for _, field := range fields {
		if width := widest(field); width > 0 {
			for i, text := range field {
				cells[i] += text + spaces(width+1-Width(text))
			}
		}
	}
	for i := range cells {
		cells[i] = strings.TrimRight(cells[i], " ")
	}
	return cells
}

// Clip shortens text to width by cutting out its middle, since long names tend
// to differ at their ends.
func Clip(text string, width int) string {
	total := Width(text)
	if total <= width {
		return text
	}
	head, _ := cut(text, width/2)
	tailWidth := width - 1 - Width(head)
	_, tail := cut(text, total-tailWidth)
	if Width(tail) > tailWidth {
		_, tail, _, _ = uniseg.FirstGraphemeClusterInString(tail, -1)
	}
	return head + "…" + tail
}

// cut splits text after the last character that ends within width.
func cut(text string, width int) (head, rest string) {
	rest = text
	for rest != "" {
		_, next, w, _ := uniseg.FirstGraphemeClusterInString(rest, -1)
		if width -= w; width < 0 {
			break
		}
		rest = next
	}
	return text[:len(text)-len(rest)], rest
}

// Wrap breaks text into lines of at most width, after one of the characters of
// breaks where it can. Lines after the first begin with indent.
func Wrap(text string, width int, breaks, indent string) []string {
	var lines []string
	prefix := ""
	for {
		head, rest := cut(text, width-len(prefix))
		if rest == "" || head == "" {
			return append(lines, prefix+text)
		}
		if i := strings.LastIndexAny(head, breaks); i > 0 && rest[0] != ' ' {
			head = head[:i+1]
		}
		lines = append(lines, prefix+strings.TrimRight(head, " "))
		text, prefix = strings.TrimLeft(text[len(head):], " "), indent
	}
}
