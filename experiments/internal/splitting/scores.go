package splitting

import (
	"math"
	"slices"

	"github.com/losslab/losslab/workloads"
)

// scores say how close a state is to a loss, each in its own way and on its own scale. They
// are, in order, those of the whole view, the outlooks, the other views and the signs. They are whole
// numbers, so that a state has the same ones however it was reached.
type scores [mostViews + mostOutlooks + mostSigns]int64

// sign is a score that only some systems need, and that is worked out afresh after each arrival.
type sign func(*world) int64

const mostSigns = 3

// signsOf returns those that a system needs.
func signsOf(s *System) []sign {
	return slices.DeleteFunc([]sign{tideSign(s), clogSign(s), waitSign(s)}, func(s sign) bool { return s == nil })
}

// waitSign scores a state by the wait of the first job in the queue. It is needed where patience
// has a memory: jobs then give up in a queue that stands still, whether or not it grows.
func waitSign(s *System) sign {
	shortest := math.Inf(1)
	for _, class := range s.Classes {
		if _, memoryless := class.Patience.(workloads.Exponential); class.Patience != nil && !memoryless && class.Patience.Mean() > 0 {
			shortest = min(shortest, class.Patience.Mean())
		}
	}
	if math.IsInf(shortest, 1) {
		return nil
	}
	return func(w *world) int64 { return timeScore(w.path.FirstWait(), shortest) }
}

// timeScore turns a time into a score, in fine steps of a unit.
func timeScore(time, unit float64) int64 {
	const steps, most = 1 << 10, 1 << 50
	return int64(min(time/unit*steps, most))
}

// importance says which scores lead to the losses of one class.
type importance struct {
	views []view
	*outlooks
	signs []sign
}

// depths holds, for each score after the first, the share of a loss's rarity up to which it is followed.
func (i *importance) depths() []float64 {
	return slices.Concat(i.outlooks.depths, slices.Repeat([]float64{1}, len(i.views)-1+len(i.signs)))
}

// add counts so many more jobs, each of which is worth this to the outlooks.
func (s *scores) add(worth []int64, jobs int64) {
	for i, w := range worth {
		s[1+i] += jobs * w
	}
}

// reach reports whether any of the first scores is at or above its mark.
func (s *scores) reach(marks []int64) bool {
	for i, mark := range marks {
		if s[i] >= mark {
			return true
		}
	}
	return false
}
