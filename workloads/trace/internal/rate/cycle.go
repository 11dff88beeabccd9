package rate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"
)

const (
	leastCycles = 3
	mostBins    = 1 << 16
	// standsOut is how many times the noise a peak must be. The power of noise
	// is exponential, so few of the frequencies reach even half of this.
	standsOut = 25
)

// strongestCycle returns the period of the highest peak in the spectrum of the
// arrivals, or 0 if it does not stand out.
func strongestCycle(a Arrivals) float64 {
	bins := 256
	for bins < min(a.Count, mostBins) {
		bins *= 2
	}
	counts := make([]float64, bins)
	for time := range a.All {
		counts[min(int(time/a.Span*float64(bins)), bins-1)]++
	}
	// The clock's own step makes peaks too, so cycles near it are left out.
	mostCycles := int(min(float64(bins/4), a.Span/(10*a.Resolution)))
	if mostCycles < leastCycles {
		return 0
	}
	power := make([]float64, mostCycles+1)
	for k, c := range fourier.NewFFT(bins).Coefficients(nil, counts)[:len(power)] {
		if k >= leastCycles {
			power[k] = real(c)*real(c) + imag(c)*imag(c)
		}
	}
	peak := slices.Index(power, slices.Max(power))
	// Poisson noise has a power of Count, and bursts raise it.
	around := slices.Sorted(slices.Values(power[max(leastCycles, peak-50):min(peak+50, len(power))]))
	if power[peak] < standsOut*max(float64(a.Count), around[len(around)/2]/math.Ln2) {
		return 0
	}
	return a.Span / sharpen(counts, float64(peak))
}

// sharpen finds the number of cycles, seldom a whole one, at which the folded
// counts have the most contrast.
func sharpen(counts []float64, cycles float64) float64 {
	best := contrast(counts, cycles)
	for step := 0.3; step > 3e-4; step *= 0.6 {
		for _, near := range []float64{cycles - step, cycles + step} {
			if c := contrast(counts, near); c > best {
				cycles, best = near, c
			}
		}
	}
	return cycles
}

// contrast is the sum of squares that folding over so many cycles explains.
func contrast(counts []float64, cycles float64) float64 {
	var sums, sizes [pieces]float64
	perBin := cycles * pieces / float64(len(counts))
	for i, count := range counts {
		piece := int((float64(i)+0.5)*perBin) % pieces
		sums[piece] += count
		sizes[piece]++
	}
	explained := 0.0
	for piece, sum := range sums {
		explained += sum * sum / max(sizes[piece], 1)
	}
	return explained
}
