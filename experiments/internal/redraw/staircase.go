package redraw

import (
	"math/bits"
	"slices"

	"github.com/losslab/losslab/sim"
)

// peaked is a law of positive times, whose density rises to a mode and then falls.
type peaked interface {
	mode() float64
	density(t float64) float64
	survival(t float64) float64
}

// staircase draws a time beyond an age, as a rule without evaluating the law. Steps of
// equal area stand side by side and cover the density, and one more stands for the tail.
// It picks a point evenly from the steps that reach past the age, until one is past the
// age and under the density. So the steps decide speed, and never the law of the times.
type staircase struct {
	law    peaked
	stream *sim.Stream
	// slow is another sampler of the same times, for the tail.
	slow func(age float64) float64

	steps []step
	// The tail begins at end, and fills this share of its step.
	end, tailShare float64
	// guide cuts the ages that the steps serve into equal cells, and has the first step that each needs.
	guide        [guideCells]uint16
	cellsPerTime float64
}

type step struct {
	from, width float64
	// The density is nowhere in the step below this share of its height.
	sureShare float64
}

const (
	stepArea   = 1.0 / 256
	guideCells = 512
	// leastSteps must be left past an age. The last ones are wide, and too many of their points miss.
	leastSteps = 4
)

func newStaircase(law peaked, stream *sim.Stream, slow func(float64) float64) *staircase {
	s := &staircase{law: law, stream: stream, slow: slow, end: law.mode()}
	// Each step is as high as the density on its side that is nearer the mode. The lowest ends at 0, and is higher.
	for to := law.mode(); to > 0; {
		width := min(stepArea/law.density(to), to)
		to -= width
		s.add(to, width)
	}
	slices.Reverse(s.steps)
	for law.survival(s.end) > stepArea {
		width := stepArea / law.density(s.end)
		s.add(s.end, width)
		s.end += width
	}
	s.tailShare = law.survival(s.end) / stepArea
	s.cellsPerTime = guideCells / s.steps[len(s.steps)-leastSteps].from
	first := 0
	for cell := range s.guide {
		for s.steps[first+1].from*s.cellsPerTime < float64(cell) {
			first++
		}
		s.guide[cell] = uint16(first)
	}
	return s
}

func (s *staircase) add(from, width float64) {
	s.steps = append(s.steps, step{from, width, min(s.law.density(from), s.law.density(from+width)) * width / stepArea})
}

func (s *staircase) beyond(age float64) float64 {
	cell := age * s.cellsPerTime
	if cell >= guideCells {
		return s.slow(age)
	}
	for steps := s.steps[s.guide[int(cell)]:]; ; {
		i, along := bits.Mul64(s.stream.Uint64(), uint64(len(steps)+1))
		height := asFraction(s.stream.Uint64())
		if i < uint64(len(steps)) {
			p := &steps[i]
			if t := p.from + p.width*asFraction(along); t > age && (height < p.sureShare || height*stepArea < s.law.density(t)*p.width) {
				return t
			}
		} else if height < s.tailShare {
			return s.slow(s.end)
		}
	}
}

// asFraction turns random bits into a number in [0, 1).
func asFraction(random uint64) float64 { return float64(int64(random>>11)) / (1 << 53) }
