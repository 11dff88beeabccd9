package splitting

import "math"

// ladder holds the levels at which paths are split. Level 0 is that of the main path.
type ladder struct {
	// marks holds each level's mark for each score. A path climbs to a level when any score
	// reaches its mark. It falls back only once none reaches that of the level below, so that
	// a path which wavers at a mark is not split each time.
	marks [][]int64
	// rarity is that of the first score's highest mark: the minus logarithm of the share of the time at or above it.
	rarity float64
}

const (
	// fanout is how many paths one becomes at each level. From 3 to 6 the work hardly changes.
	fanout = 4
	// unreachable is the mark of a score that has no say in a level.
	unreachable = math.MaxInt64
)

func groundLevel() ladder { return ladder{marks: [][]int64{nil}} }

func (l *ladder) top() int { return len(l.marks) - 1 }

// survey is what the pilot has found.
type survey struct {
	tails []histogram
	// arrivals is how many the main paths should have had while they were measured.
	arrivals float64
	// deepest is the rarity past which no level is needed: that of a loss, once some were seen.
	deepest float64
	// last is then the rarity of the last step, which is that a job of the class comes while the top level lasts.
	last float64
}

// newLadder sets the marks so that each level is about as busy as the one below.
func newLadder(s survey, depths []float64, mostLevels int) (l ladder) {
	byScore := make([][]int64, len(s.tails))
	byScore[0], l.rarity = s.marks(&s.tails[0], mostLevels)
	for m, share := range depths {
		// The crowd that an outlook looks for varies by a standard deviation or two.
		root := math.Sqrt(share*l.rarity) + 1
		ahead := survey{arrivals: s.arrivals, deepest: min(root*root, l.rarity)}
		byScore[1+m], _ = ahead.marks(&s.tails[1+m], len(byScore[0])-1)
	}
	for level := range byScore[0] {
		marks := make([]int64, len(byScore))
		for i, own := range byScore {
			if marks[i] = unreachable; level < len(own) {
				marks[i] = own[level]
			}
		}
		l.marks = append(l.marks, marks)
	}
	return l
}

// marks returns one score's mark for each level from 0, and the rarity that they reach.
func (s survey) marks(h *histogram, mostLevels int) (marks []int64, reached float64) {
	const (
		fewestVisits = 16
		// groundCopies puts the mark of level 0 near the median.
		groundCopies = 0.25
	)
	steps := h.tail()
	for i, at := range steps {
		if at.visits < fewestVisits || reached >= s.deepest || len(marks) > mostLevels {
			break
		}
		reached = s.rarity(at)
		copies := s.copies(steps[i:])
		// Every state reaches the lowest score, so copies made there would never end.
		for i > 0 && len(marks) <= mostLevels && copies >= max(groundCopies, (float64(len(marks))-0.5)*math.Log(fanout)) {
			marks = append(marks, at.score)
		}
	}
	if len(marks) == 0 {
		marks = append(marks, unreachable)
	}
	return marks, reached
}

func (s survey) rarity(at step) float64 { return max(0, math.Log(s.arrivals/at.weight)) }

// copies is the logarithm of how many paths one main path should be at the first of some steps.
func (s survey) copies(steps []step) float64 {
	// MostGap bounds the guess at a step that was not seen. From nearLoss before the deepest, a job may be lost.
	const mostGap, nearLoss = 8, 1.5
	rarity := s.rarity(steps[0])
	gap := min(math.Log(steps[0].visits), mostGap)
	if len(steps) > 1 {
		gap = min(gap, s.rarity(steps[1])-rarity)
	}
	if rarity = min(rarity, s.deepest); rarity > s.deepest-nearLoss {
		gap = s.last
	}
	// The best number lies halfway to the rarity of the next step. But a rare state is left
	// sooner, so fewer copies of it give as many independent tries.
	halfway := rarity + min(gap, s.deepest+s.last-rarity)/2
	return halfway - math.Log1p(2*halfway)/2
}
