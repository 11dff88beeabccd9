package rate

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"
)

const (
	leastCycles = 3
	mostBins    = 1 << 16
)

// strongestCycle returns the period of the highest peak in the spectrum of the
// arrivals, or 0 if no peak stands out from noise.
func strongestCycle(a Arrivals) float64 {
	bins := 256
	for bins < min(a.Count, mostBins) {
		bins *= 2
	}
	counts := make([]float64, bins)
	for time := range a.All {
		counts[min(int(time/a.Span*float64(bins)), bins-1)]++
	}
	for i := range counts {
		counts[i] -= float64(a.Count) / float64(bins)
	}
	spectrum := fourier.NewFFT(bins).Coefficients(nil, counts)

	// The power of Poisson noise is exponential with a mean of Count. The
	// clock's own step makes peaks too, so cycles near it are left out.
	cycles, peak := 0.0, math.Sqrt(15*float64(a.Count))
	for k := leastCycles; k <= bins/4 && 10*a.Resolution*float64(k) <= a.Span; k++ {
		if height := cmplx.Abs(spectrum[k]); height > peak {
			cycles, peak = float64(k), height
		}
	}
	if cycles == 0 {
		return 0
	}
	// The span is seldom a whole number of cycles.
	for step := 0.25; step > 1e-3; step /= 2 {
		for _, near := range []float64{cycles - step, cycles + step} {
			if height := amplitude(counts, near); height > peak {
				cycles, peak = near, height
			}
		}
	}
	return a.Span / cycles
}

// amplitude is the spectrum of counts at any real number of cycles.
func amplitude(counts []float64, cycles float64) float64 {
	turn := cmplx.Rect(1, 2*math.Pi*cycles/float64(len(counts)))
	var sum complex128
	for _, count := range counts {
		sum = sum*turn + complex(count, 0)
	}
	return cmplx.Abs(sum)
}
