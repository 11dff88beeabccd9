package cell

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

// Like is [Rounded] in the notation that model would get, so that a half-width
// reads digit for digit against its value.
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

// Short writes v to so many significant digits, without trailing zeros.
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

// Percent writes a relative error with its sign, or as a factor once it is huge.
func Percent(ratio float64) string {
	percent := 100 * ratio
	sign := "+"
	if percent < 0 {
		sign = "-"
	}
	switch size := math.Abs(percent); {
	case !Finite(percent):
		return ""
	case size < 0.05:
		return "0.0%"
	case size < 9.95:
		return sign + Rounded(size, -1) + "%"
	case size < 999.5 || percent < 0 && size < 1e6:
		return sign + Rounded(size, 0) + "%"
	case size < 1e6:
		return "×" + Rounded(1+ratio, 0)
	}
	return "×" + scientific(1+ratio, 0)
}

// Count writes n and a noun, in the plural unless n is 1.
func Count(n int, noun string) string {
	switch {
	case n == 1:
	case strings.HasSuffix(noun, "s"):
		noun += "es"
	default:
		noun += "s"
	}
	return Grouped(n) + " " + noun
}

// Grouped writes n, which is not negative, with commas between thousands.
func Grouped(n int) string {
	digits := strconv.Itoa(n)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

// List joins items as a sentence does: "a, b and c".
func List(items []string) string {
	if len(items) < 2 {
		return strings.Join(items, "")
	}
	return strings.Join(items[:len(items)-1], ", ") + " and " + items[len(items)-1]
}
