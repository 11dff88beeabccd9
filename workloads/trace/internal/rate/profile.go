// Package rate describes how arrival rates vary, as frames of constant rate.
package rate

import (
	"iter"
	"math"
	"slices"
)

// Arrivals is a record of arrivals.
type Arrivals struct {
	// All yields the time, from 0 to Span, and the class of each.
	All            iter.Seq2[float64, int]
	Count, Classes int
	Span           float64
	// Resolution is the step of the clock that recorded them.
	Resolution float64
}

// Profile is a sequence of frames.
type Profile struct {
	// Lengths is empty if the rates are steady.
	Lengths []float64
	// Rates holds, for each class, its rate in each frame, or nil if the
	// class is steady.
	Rates [][]float64
	// Repeats says that the frames make one cycle of many, and not the whole span.
	Repeats bool
}

const (
	// pieces cuts a cycle so that most round fractions of it fall on an edge.
	pieces    = 240
	maxFrames = 24
	// negligible is a share of the variation that is not worth a frame.
	negligible = 0.003
)

// Fit returns the frames that describe the arrivals best for their number.
//
// The span is cut into pieces, and neighbours are joined while their rates
// differ by no more than chance, by Poisson likelihood. The same is done with
// the span folded over its strongest cycle, and over multiples of that cycle in
// case it is only a harmonic.
func Fit(a Arrivals) Profile {
	best := segment(a, a.Span)
	if cycle := strongestCycle(a); cycle > 0 {
		for _, multiple := range []float64{1, 2, 3, 4, 7} {
			if period := multiple * cycle; period <= a.Span/2 {
				if folded := segment(a, period); folded.score() > best.score() {
					best = folded
				}
			}
		}
	}
	if len(best.frames) == 1 {
		return Profile{Rates: make([][]float64, a.Classes)}
	}
	return best.profile(a)
}

// frame is a stretch of a cycle. Exposure is its time in all cycles together.
type frame struct {
	length, exposure float64
	counts           []float64
}

func (f frame) join(g frame) frame {
	counts := slices.Clone(f.counts)
	for class, count := range g.counts {
		counts[class] += count
	}
	return frame{f.length + g.length, f.exposure + g.exposure, counts}
}

// poisson is the log-likelihood of a count at its own rate, less the terms that
// no choice of frames changes.
func poisson(count, exposure float64) float64 {
	if count == 0 {
		return 0
	}
	return count * math.Log(count/exposure)
}

func (f frame) likelihood() float64 {
	sum := 0.0
	for _, count := range f.counts {
		sum += poisson(count, f.exposure)
	}
	return sum
}

type segmentation struct {
	period float64
	frames []frame
	// dispersion is how much more the counts scatter than Poisson ones.
	dispersion float64
	// gain is the log-likelihood over that of steady rates.
	gain float64
}

// chance is a gain that noise in so many rates exceeds about once in 100,000
// tries: half of a bound on the tail of chi-squared.
func (s segmentation) chance(rates int) float64 {
	const logOdds = 12
	return s.dispersion * (float64(rates)/2 + math.Sqrt(float64(rates)*logOdds) + logOdds)
}

func (s segmentation) score() float64 {
	return s.gain - float64(len(s.frames)-1)*s.chance(len(s.frames[0].counts))
}

func segment(a Arrivals, period float64) segmentation {
	s := segmentation{period: period, frames: fold(a, period)}
	s.dispersion = dispersion(s.frames)
	whole := frame{counts: make([]float64, a.Classes)}
	for _, f := range s.frames {
		whole, s.gain = whole.join(f), s.gain+f.likelihood()
	}
	s.gain -= whole.likelihood()
	worthKeeping := max(s.chance(a.Classes), negligible*s.gain)

	lossAt := func(i int) float64 {
		f, g := s.frames[i], s.frames[i+1]
		return f.likelihood() + g.likelihood() - f.join(g).likelihood()
	}
	losses := make([]float64, len(s.frames)-1)
	for i := range losses {
		losses[i] = lossAt(i)
	}
	for len(losses) > 0 {
		i := slices.Index(losses, slices.Min(losses))
		if losses[i] > worthKeeping && len(s.frames) <= maxFrames {
			break
		}
		s.gain -= losses[i]
		s.frames = slices.Replace(s.frames, i, i+2, s.frames[i].join(s.frames[i+1]))
		losses = slices.Delete(losses, i, i+1)
		for j := max(i-1, 0); j <= i && j < len(losses); j++ {
			losses[j] = lossAt(j)
		}
	}
	return s
}

// fold counts the arrivals in each piece of a cycle.
func fold(a Arrivals, period float64) []frame {
	// A piece shorter than the clock's step would be empty or overfull.
	count := int(max(1, min(pieces, period/a.Resolution)))
	frames := make([]frame, count)
	length, cycles := period/float64(count), math.Floor(a.Span/period)
	for i := range frames {
		inLastCycle := max(0, min(a.Span-cycles*period-float64(i)*length, length))
		frames[i] = frame{length, cycles*length + inLastCycle, make([]float64, a.Classes)}
	}
	for time, class := range a.All {
		phase := time / period
		if period < a.Span {
			phase -= math.Floor(phase)
		}
		frames[min(int(phase*float64(count)), count-1)].counts[class]++
	}
	return frames
}

// dispersion compares neighbours, so that slow changes of rate do not count.
func dispersion(frames []frame) float64 {
	observed, expected := 0.0, 0.0
	for i := 1; i < len(frames); i++ {
		f, g := frames[i-1], frames[i]
		for class := range f.counts {
			step := f.counts[class]/f.exposure - g.counts[class]/g.exposure
			observed += step * step
			expected += f.counts[class]/(f.exposure*f.exposure) + g.counts[class]/(g.exposure*g.exposure)
		}
	}
	if observed <= expected {
		return 1
	}
	return observed / expected
}

func (s segmentation) profile(a Arrivals) Profile {
	p := Profile{Repeats: s.period < a.Span, Rates: make([][]float64, a.Classes)}
	for _, f := range s.frames {
		p.Lengths = append(p.Lengths, f.length)
	}
	for class := range p.Rates {
		count, gain := 0.0, 0.0
		var rates []float64
		for _, f := range s.frames {
			rates = append(rates, f.counts[class]/f.exposure)
			count, gain = count+f.counts[class], gain+poisson(f.counts[class], f.exposure)
		}
		// The frames are already known to be real, so the test for one
		// class is the usual one: chi-squared, three deviations out.
		freedom := float64(len(s.frames) - 1)
		if 2*(gain-poisson(count, a.Span)) > freedom+3*math.Sqrt(2*freedom)+3 {
			p.Rates[class] = rates
		}
	}
	return p
}
