package snapshot

import (
	"math"
	"strings"

	"github.com/losslab/losslab/internal/words"
)

const (
	// plainDigits is how many digits a value has when no interval says otherwise.
	plainDigits = 6
	// mostDigits bounds the digits, however narrow the interval.
	mostDigits = 8
)

// plain writes a value that has no interval. A large one keeps two decimals,
// which may be all that tells an optimum from its neighbours.
func (r *Row) plain() string {
	return words.Short(r.Value, min(max(plainDigits, words.Magnitude(r.Value)+3), mostDigits))
}

func (r *Row) halfWidth() float64 { return (r.High - r.Low) / 2 }

// Uncertain reports whether the row has an interval wider than rounding error.
func (r *Row) Uncertain() bool {
	return r != nil && r.HasInterval && words.Finite(r.Value) && r.halfWidth() > 1e-9*math.Abs(r.Value)
}

// lastPlace returns the power of ten of the last digit that the interval
// supports: the half-width's first digit, or its second if the first is 1 or 2.
func (r *Row) lastPlace() int {
	if !words.Finite(r.halfWidth()) {
		return words.Magnitude(r.Value) - 1
	}
	place := words.Magnitude(r.halfWidth() / 2.95)
	if r.Value == 0 {
		return place
	}
	return max(place, words.Magnitude(r.Value)-mostDigits+1)
}

func (r *Row) bareValueAndSpread() (value, spread string) {
	if !r.Uncertain() {
		return r.plain(), ""
	}
	place, half := r.lastPlace(), r.halfWidth()
	lopsided := math.Abs(r.Low+half-r.Value) > half/5
	switch {
	case r.Value == 0 && r.Low == 0 && words.Finite(half):
		return "0", "(< " + words.Short(r.High, 2) + ")"
	case !words.Finite(half):
		return words.Short(r.Value, 3), "± ?"
	case lopsided && r.Low >= 0 && r.High > 2*r.Low:
		digits := 2
		if r.High > 5*r.Low && r.Value > 1.5*r.Low && r.High > 1.5*r.Value {
			digits = 1
		}
		return words.Short(r.Value, 2), "(" + words.Short(r.Low, digits) + ".." + words.Short(r.High, digits) + ")"
	case lopsided && r.Value != 0 && half > 10*math.Abs(r.Value): // the value is too small to set the scale
		return words.Short(r.Value, 1), "(" + words.Short(r.Low, 2) + ".." + words.Short(r.High, 2) + ")"
	case lopsided:
		return words.Rounded(r.Value, place), "(" + words.Like(r.Low, r.Value, place) + ".." + words.Like(r.High, r.Value, place) + ")"
	case half > math.Abs(r.Value):
		// The half-width sets the scale, and the digits of the value below it are noise.
		unit := math.Pow10(place)
		return words.Like(math.Round(r.Value/unit)*unit, half, place), "± " + words.Rounded(half, min(place, words.Magnitude(half)))
	}
	return words.Rounded(r.Value, place), "± " + words.Like(half, r.Value, min(place, words.Magnitude(half)))
}

// Estimate returns the value and its interval to the digits that they support,
// as in "0.276 ± 0.003".
func (r *Row) Estimate() string {
	value, spread := r.ValueAndSpread()
	return strings.TrimSpace(value + " " + spread)
}

func (r *Row) bareBeside(simulated *Row) string {
	if !simulated.Uncertain() {
		if simulated != nil && r.Kind == Approximation {
			return words.Short(r.Value, 4)
		}
		return r.plain()
	}
	first := words.Magnitude(r.Value)
	digits := min(words.Magnitude(simulated.Value)-simulated.lastPlace()+1, mostDigits)
	if simulated.Value == 0 {
		digits = 0
	}
	return words.Rounded(r.Value, min(first-2, max(simulated.lastPlace(), first-digits)))
}
