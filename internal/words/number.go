package words

import (
	"math"
	"strconv"
	"strings"
)

// Magnitude returns the power of ten of v's first digit, and 0 for 0.
func Magnitude(v float64) int {
	_, exponent, _ := strings.Cut(strconv.FormatFloat(v, 'e', 14, 64), "e")
	n, _ := strconv.Atoi(exponent)
	return n
}

// Rounded writes v down to the digit of 10^place. It uses an exponent for the
// very small and the very large, and is a dash if v is not finite.
func Rounded(v float64, place int) string { return Like(v, v, place) }

// Like is [Rounded], but uses an exponent where model would have one. A half-width
// is written like its value, so that their digits can be compared.
func Like(v, model float64, place int) string {
	switch magnitude := Magnitude(model); {
	case !Finite(v):
		return "-"
	case v == 0:
		return "0"
	case model == 0 || Magnitude(v) > magnitude+3 || Magnitude(v) < place-1 && v != model:
		return Short(v, 2)
	case v == model && (magnitude < -4 || magnitude > 11):
		return scientific(v, max(magnitude-place, 0))
	case magnitude < -4 || magnitude > 11:
		return fixed(v/math.Pow10(magnitude), magnitude-place) + "e" + strconv.Itoa(magnitude)
	}
	return fixed(v, -place)
}

func fixed(v float64, decimals int) string {
	text := strconv.FormatFloat(v, 'f', max(decimals, 0), 64)
	if strings.Trim(text, "-0.") == "" {
		return strings.TrimPrefix(text, "-")
	}
	return text
}

// Short writes v to so many significant digits, without trailing zeros. It keeps
// all whole digits.
func Short(v float64, digits int) string {
	mantissa, exponent, found := strings.Cut(Rounded(v, Magnitude(v)-digits+1), "e")
	if strings.Contains(mantissa, ".") {
		mantissa = strings.TrimSuffix(strings.TrimRight(mantissa, "0"), ".")
	}
	if found {
		return mantissa + "e" + exponent
	}
	return mantissa
}

func scientific(v float64, decimals int) string {
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(v, 'e', decimals, 64), "e")
	n, _ := strconv.Atoi(exponent)
	return mantissa + "e" + strconv.Itoa(n)
}

// Significant rounds x to so many significant digits, whole ones too. It uses an
// exponent only for the very large or small.
func Significant(x float64, digits int) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', digits-1, 64), 64) // it was just written
	if size := math.Abs(rounded); size != 0 && (size < 1e-6 || size >= 1e15) {
		return scientific(rounded, -1)
	}
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}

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

// Finite reports whether v is neither NaN nor infinite.
func Finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }
