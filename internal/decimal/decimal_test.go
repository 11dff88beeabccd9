package decimal

import (
	"math"
	"math/big"
	"testing"
)

var scaledCases = []struct {
	text            string
	needs, decimals int
	want            int64
	fits            bool
}{
	{"0", 0, 9, 0, true},
	{"-0.000", 0, 0, 0, true},
	{"010", 0, 0, 10, true},
	{"0.10", 1, 3, 100, true},
	{"+.5", 1, 0, 1, true},
	{"-2.5", 1, 0, -3, true},
	{"5.", 0, 1, 50, true},
	{"6.25e-05", 7, 7, 625, true},
	{"1E6", 0, 0, 1e6, true},
	{"0.30000000000000004", 9, 9, 3e8, true},
	{"0.0000000004999999999999999999999999", 9, 9, 0, true},
	{"0.0000000005", 9, 9, 1, true},
	{"1e-400", 9, 9, 0, true},
	{"1.000000000000000000000000", 0, 0, 1, true},
	{"1000000000000000000.5", 1, 0, 1e18 + 1, true},
	{"9223372036854775807", 0, 0, math.MaxInt64, true},
	{"9223372036854775807.5", 1, 0, 0, false},
	{"9223372036854775808", 0, 0, 0, false},
	{"1e10", 0, 9, 0, false},
	{"1e99999999999999999999", 0, 0, 0, false},
}

func TestScaled(t *testing.T) {
	for _, c := range scaledCases {
		n, ok := Parse(c.text)
		got, fits := n.Scaled(c.decimals)
		if !ok || n.Decimals() != c.needs || got != c.want || fits != c.fits {
			t.Errorf("%+v: parsed %v, needs %d, scaled to %d, fits %v", c, ok, n.Decimals(), got, fits)
		}
	}
}

func TestParseRefusesOtherText(t *testing.T) {
	for _, text := range []string{"", "-", ".", "e5", "1e", "1e+", "1.2.3", "1,5", " 1", "1 ", "0x10", "1_000", "NaN", "Inf", "--1", "1e1.5"} {
		if n, ok := Parse(text); ok {
			t.Errorf("%q was read as %v", text, n)
		}
	}
}

func TestSplit(t *testing.T) {
	for text, want := range map[string][2]int64{
		"12": {12, 0}, "-1.25": {-1, -25e7}, "0.9999999996": {1, 0}, "1e-30": {0, 0}, "1700000000000.000001": {17e11, 1000},
	} {
		n, _ := Parse(text)
		if whole, billionths, ok := n.Split(); !ok || [2]int64{whole, int64(billionths)} != want {
			t.Errorf("%s: got %d and %d billionths, %v", text, whole, billionths, ok)
		}
	}
}

func TestConversions(t *testing.T) {
	tenth, _ := FromFloat(float64(float32(0.1)), 32)
	if tenth != New(100, -3) || tenth.Float() != 0.1 || tenth.Shift(2) != New(10, 0) {
		t.Errorf("a float32 tenth became %v", tenth)
	}
	if _, ok := FromFloat(math.NaN(), 64); ok {
		t.Error("NaN became a number")
	}
	for want, n := range map[string]Number{
		"0": {}, "-1200": New(-12, 2), "1.25": New(125, -2), "0.005": New(5, -3), "7e40": New(7, 40),
	} {
		if n.String() != want {
			t.Errorf("got %s, want %s", n, want)
		}
	}
}

// FuzzParse holds Parse and Scaled to the exact arithmetic of math/big.
func FuzzParse(f *testing.F) {
	for _, c := range scaledCases {
		f.Add(c.text, uint8(c.decimals))
	}
	f.Fuzz(func(t *testing.T, text string, places uint8) {
		n, ok := Parse(text)
		if !ok || n.digits == 0 || n.exponent > 500 || n.exponent < -500 {
			return
		}
		decimals := int(places % (MaxDecimals + 1))
		exact, ok := new(big.Rat).SetString(text)
		if !ok {
			t.Fatalf("%q is not a number, but was read as %v", text, n)
		}
		exact.Mul(exact, new(big.Rat).SetUint64(powers[decimals]))
		want, _ := new(big.Int).SetString(exact.FloatString(0), 10)
		got, fits := n.Scaled(decimals)
		if fits != (want.BitLen() < 64) || fits && got != want.Int64() {
			t.Fatalf("%q at %d decimals: got %d (fits: %v), want %v", text, decimals, got, fits, want)
		}
	})
}
