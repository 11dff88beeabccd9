// Package decimal reads decimal numbers exactly, and turns them into whole
// numbers of a decimal unit, so that 0.1 + 0.2 is 0.3.
package decimal

import (
	"math"
	"strconv"
)

// MaxDecimals is the finest unit that amounts and times are held in: 1e-9.
const MaxDecimals = 9

// keptDigits is the most digits that an int64 can have.
const keptDigits = 19

// maxExponent stands for any larger exponent. No text that the project reads
// is long enough to bring such a number back into range.
const maxExponent = 1 << 24

var powers = [keptDigits + 1]uint64{
	1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9,
	1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19,
}

// Number is a decimal number. The zero value is 0, and equal numbers are ==.
type Number struct {
	// The magnitude is digits × 10^exponent, plus the tail. Without a tail,
	// digits does not end in 0.
	digits   uint64
	exponent int32
	negative bool
	tail     tail
}

// tail is all that rounding needs to know of the digits past keptDigits.
type tail uint8

const (
	noTail tail = iota
	belowHalf
	halfOrMore
)

// New returns coefficient × 10^exponent.
func New(coefficient int64, exponent int) Number {
	digits := uint64(coefficient)
	if coefficient < 0 {
		digits = -digits
	}
	return normalize(digits, exponent, coefficient < 0, noTail)
}

func normalize(digits uint64, exponent int, negative bool, rest tail) Number {
	if digits == 0 {
		return Number{}
	}
	for rest == noTail && digits%10 == 0 {
		digits /= 10
		exponent++
	}
	return Number{digits, int32(max(-maxExponent, min(exponent, maxExponent))), negative, rest}
}

// FromFloat returns the shortest decimal that reads back as f, in a float of
// bitSize 32 or 64. It reports false for NaN and the infinities.
func FromFloat(f float64, bitSize int) (Number, bool) {
	var buffer [32]byte
	return Parse(strconv.AppendFloat(buffer[:0], f, 'e', -1, bitSize))
}

// Sign is -1, 0 or 1.
func (n Number) Sign() int {
	switch {
	case n.digits == 0:
		return 0
	case n.negative:
		return -1
	}
	return 1
}

// Decimals is the number of decimals that n needs, up to [MaxDecimals]. It is
// 0 for a whole number only.
func (n Number) Decimals() int {
	needed := -int(n.exponent)
	if n.tail != noTail && needed >= 0 {
		needed++
	}
	return max(0, min(needed, MaxDecimals))
}

// Shift returns n × 10^places.
func (n Number) Shift(places int) Number {
	return normalize(n.digits, int(n.exponent)+places, n.negative, n.tail)
}

// Scaled returns n × 10^decimals, rounded to the nearest whole number with
// halves away from zero. It reports false if the magnitude is past MaxInt64.
func (n Number) Scaled(decimals int) (int64, bool) {
	magnitude := n.digits
	switch shift := int(n.exponent) + decimals; {
	case magnitude == 0 || shift < -keptDigits:
		return 0, true
	case shift < 0:
		unit := powers[-shift]
		magnitude /= unit
		if n.digits%unit >= unit/2 {
			magnitude++
		}
	case shift == 0:
		if n.tail == halfOrMore {
			magnitude++
		}
	case shift >= keptDigits || magnitude > largestBefore[shift]:
		return 0, false
	default:
		magnitude *= powers[shift]
	}
	if magnitude > math.MaxInt64 {
		return 0, false
	}
	if n.negative {
		return -int64(magnitude), true
	}
	return int64(magnitude), true
}

// Split returns the whole part of n, and the rest in billionths, rounded to the
// nearest. Both have the sign of n. It reports false if the whole part is past
// MaxInt64.
func (n Number) Split() (whole int64, billionths int32, ok bool) {
	if n.exponent >= 0 {
		whole, ok = n.Scaled(0)
		return whole, 0, ok
	}
	fraction := n
	if n.exponent >= -keptDigits {
		unit := powers[-n.exponent]
		whole, fraction.digits = int64(n.Sign())*int64(n.digits/unit), n.digits%unit
	}
	rest, _ := fraction.Scaled(MaxDecimals) // below 1, so it fits
	return whole + rest/1e9, int32(rest % 1e9), true
}

// largestBefore[k] is the largest number that can take k more zeros.
var largestBefore = func() (limits [keptDigits]uint64) {
	for k := range limits {
		limits[k] = math.MaxInt64 / powers[k]
	}
	return limits
}()

// Float returns the float64 nearest to the first 19 digits of n, which is an
// infinity if n is too large.
func (n Number) Float() float64 {
	f, _ := strconv.ParseFloat(n.scientific(), 64) // out of range gives the infinity
	return f
}

func (n Number) scientific() string {
	return n.sign() + strconv.FormatUint(n.digits, 10) + "e" + strconv.Itoa(int(n.exponent))
}

func (n Number) sign() string {
	if n.negative {
		return "-"
	}
	return ""
}

// String writes the first 19 digits of n, with an exponent only where the
// plain form would be very long.
func (n Number) String() string {
	const zeros = "000000000000000000000"
	digits, exponent := strconv.FormatUint(n.digits, 10), int(n.exponent)
	switch point := len(digits) + exponent; {
	case exponent > len(zeros) || -point > len(zeros):
		return n.scientific()
	case exponent >= 0:
		return n.sign() + digits + zeros[:exponent]
	case point > 0:
		return n.sign() + digits[:point] + "." + digits[point:]
	default:
		return n.sign() + "0." + zeros[:-point] + digits
	}
}
