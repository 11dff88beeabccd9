// Package cell turns one number or one piece of a user's text into what a file
// or a reader is given.
package cell

import (
	"math"
	"strconv"
	"strings"
	"unicode"
)

// Finite reports whether v is a number that a file can hold.
func Finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

// Full returns the shortest text that reads back as v, with whole numbers in
// plain digits. It is empty if v is not finite.
func Full(v float64) string {
	switch size := math.Abs(v); {
	case !Finite(v):
		return ""
	case v == 0:
		return "0"
	case size < 1e-5 || size >= 1e21:
		return strconv.FormatFloat(v, 'e', -1, 64)
	}
	return strconv.FormatFloat(v, 'f', -1, 64)
}

// Inert returns text for a CSV cell, after an apostrophe if a spreadsheet would
// take it for a formula.
func Inert(text string) string {
	start := strings.TrimLeft(text, " ")
	if start != "" && strings.IndexByte("=+-@\t\r\n", start[0]) >= 0 {
		return "'" + text
	}
	return text
}

// Visible spells out the characters that would steer a terminal, break a line
// or reverse the text around them.
func Visible(text string) string {
	var b strings.Builder
	for _, r := range text {
		if unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp, unicode.Bidi_Control, unicode.Noncharacter_Code_Point) {
			b.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}
