package analytic

import "math"

// wideFloat is fraction * 2^exponent: a float64 that neither overflows nor
// underflows. The fraction is 0, or from a half to 1 in size.
type wideFloat struct {
	fraction float64
	exponent int64
}

// widen gives x * 2^exponent.
func widen(x float64, exponent int64) wideFloat {
	fraction, more := math.Frexp(x)
	return wideFloat{fraction, exponent + int64(more)}
}

// shift gives x * 2^by.
func shift(x float64, by int64) float64 {
	const pastRange = 1 << 12
	return math.Ldexp(x, int(min(max(by, -pastRange), pastRange)))
}

func (w wideFloat) float() float64 { return shift(w.fraction, w.exponent) }

func (w wideFloat) plus(v wideFloat) wideFloat {
	if w.fraction == 0 || v.fraction != 0 && v.exponent > w.exponent {
		w, v = v, w
	}
	return widen(w.fraction+shift(v.fraction, v.exponent-w.exponent), w.exponent)
}

func (w wideFloat) scaled(by float64) wideFloat { return widen(w.fraction*by, w.exponent) }

func (w wideFloat) times(v wideFloat) wideFloat {
	return widen(w.fraction*v.fraction, w.exponent+v.exponent)
}

func (w wideFloat) over(v wideFloat) wideFloat {
	return widen(w.fraction/v.fraction, w.exponent-v.exponent)
}

// ordinal maps wide floats to float64 and keeps their order. Sizes from 1e-200
// up stay as they are; smaller ones are squeezed in below by their logarithm.
func (w wideFloat) ordinal() float64 {
	const knee = 1e-200
	if x := w.float(); w.fraction == 0 || math.Abs(x) >= knee {
		return x
	}
	logarithm := math.Log(math.Abs(w.fraction)) + float64(w.exponent)*math.Ln2
	return math.Copysign(knee/(1+math.Log(knee)-logarithm), w.fraction)
}

// wideSeries sums terms of any size, each made from the one before, at nearly
// the speed of plain floats: it changes its scale only when a term strays far
// from 1.
type wideSeries struct {
	// These four are in units of 2^exponent.
	term, one, sum, moment float64
	exponent               int64
	// What was summed at earlier scales.
	pastSum, pastMoment wideFloat
}

// seriesFrom starts after a term that is not part of the sum.
func seriesFrom(term wideFloat) wideSeries {
	return wideSeries{term: term.fraction, one: shift(1, -term.exponent), exponent: term.exponent}
}

// next adds the term ratio*last + constant, with a weight for the moment.
func (s *wideSeries) next(ratio, constant, weight float64) {
	s.term *= ratio
	if constant != 0 {
		s.term += constant * s.one
	}
	s.sum += s.term
	s.moment += weight * s.term
	if s.term > 0x1p200 || s.term < 0x1p-200 {
		s.rescale()
	}
}

func (s *wideSeries) rescale() {
	sum, moment := s.totals()
	*s = seriesFrom(s.last())
	s.pastSum, s.pastMoment = sum, moment
}

func (s *wideSeries) last() wideFloat { return widen(s.term, s.exponent) }

func (s *wideSeries) totals() (sum, moment wideFloat) {
	return s.pastSum.plus(widen(s.sum, s.exponent)), s.pastMoment.plus(widen(s.moment, s.exponent))
}
