package trace

import (
	"cmp"
	"errors"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/losslab/losslab/internal/decimal"
)

// unnamedClass is the class of a job whose class cell is empty.
const unnamedClass = "(none)"

// classTable numbers the classes as they appear.
type classTable struct {
	names []string
	// index has each name, and each spelling of it that was seen.
	index map[string]int32
}

func (c *classTable) class(spelling []byte) (int32, error) {
	if class, ok := c.index[string(spelling)]; ok {
		return class, nil
	}
	if c.index == nil {
		c.index = map[string]int32{}
	}
	isBlank := func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) }
	name := cmp.Or(strings.Join(strings.FieldsFunc(norm.NFC.String(string(spelling)), isBlank), " "), unnamedClass)
	name = strings.ToValidUTF8(name, "\uFFFD")
	class, ok := c.index[name]
	if !ok {
		if len(c.names) == maxClasses {
			return 0, errors.New("the class column has more than the limit of 1,024 values; choose another in trace.columns.class")
		}
		class = int32(len(c.names))
		c.names, c.index[name] = append(c.names, name), class
	}
	c.index[string(spelling)] = class
	return class, nil
}

func (c *classTable) beyondASCII() bool {
	return strings.ContainsFunc(strings.Join(c.names, ""), func(r rune) bool { return r > unicode.MaxASCII })
}

// lookalikes returns two names that may be one class typed in two ways.
func (c *classTable) lookalikes() (a, b string, found bool) {
	seen := map[string]string{}
	for _, name := range slices.Sorted(slices.Values(c.names)) {
		if _, isNumber := decimal.Parse(name); isNumber {
			continue
		}
		if other, found := seen[fold(name)]; found {
			return other, name, true
		}
		seen[fold(name)] = name
	}
	return "", "", false
}

// sort returns the names in an order that does not depend on that of the rows,
// and renumbers classes to match.
func (c *classTable) sort(classes []int32) []string {
	if len(c.names) == 0 {
		return []string{defaultClass}
	}
	names := slices.SortedFunc(slices.Values(c.names), compareNames)
	renumbered := make([]int32, len(names))
	for class, name := range names {
		renumbered[c.index[name]] = int32(class)
	}
	for i, class := range classes {
		classes[i] = renumbered[class]
	}
	return names
}

// compareNames puts numbers first, by their value.
func compareNames(a, b string) int {
	x, aIsNumber := decimal.Parse(a)
	y, bIsNumber := decimal.Parse(b)
	switch {
	case aIsNumber && bIsNumber:
		return cmp.Or(cmp.Compare(x.Float(), y.Float()), strings.Compare(a, b))
	case aIsNumber:
		return -1
	case bIsNumber:
		return 1
	}
	return strings.Compare(a, b)
}
