package splitting

import "slices"

// scores say how close a state is to a loss, each in its own way and on its own scale. They
// are, in order, those of the whole view, the outlooks, the other views and the tide. They are whole
// numbers, so that a state has the same ones however it was reached.
type scores [mostViews + mostOutlooks + 1]int64

// importance says which scores lead to the losses of one class.
type importance struct {
	views []view
	*outlooks
	tide tide
}

// depths holds, for each score after the first, the share of a loss's rarity up to which it is followed.
func (i *importance) depths() []float64 {
	whole := len(i.views) - 1
	if i.tide != nil {
		whole++
	}
	return slices.Concat(i.outlooks.depths, slices.Repeat([]float64{1}, whole))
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
