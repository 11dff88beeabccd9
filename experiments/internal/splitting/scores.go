package splitting

// scores say how close a state is to a loss, each in its own way and on its own scale.
// The first is the [gauge]'s, and the others those of the outlooks. They are whole
// numbers, so that a state has the same ones however it was reached.
type scores [1 + mostOutlooks]int64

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
