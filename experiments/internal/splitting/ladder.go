package splitting

import "math"

// ladder holds the levels at which paths are split. Level 0 is that of the main path.
type ladder struct {
	// A path climbs to a level when any score reaches its mark in up. It leaves the level only once
	// none reaches that in down, so that a path which wavers at a mark is not split each time.
	up, down [][]int64
	// weights holds the weight of a path at each level.
	weights []float64
	// rarity is the minus logarithm of the share of the arrivals that find the gauge at its highest mark.
	rarity float64
}

const (
	// fanout is how many paths one becomes at each level.
	fanout = 4
	margin = 1.0
	slack  = 1.0
	thin   = 0.5
	ground = 0.7
)

// unreachable is the mark of a score that has no say in a level.
const unreachable = math.MaxInt64

func groundLevel() ladder { return ladder{weights: []float64{1}} }

func (l *ladder) top() int { return len(l.weights) - 1 }

// survey is what a round of the pilot found.
type survey struct {
	tails []histogram
	// arrivals is how many the main paths should have had while they were measured.
	arrivals float64
	// deepest is the rarity past which no level is needed.
	deepest float64
	// lossRarity is that of a loss among all arrivals, or infinite if too few were seen.
	lossRarity float64
}

// newLadder sets the marks so that each level has about as many paths as the one below.
func newLadder(s survey, o *outlooks, mostLevels int) ladder {
	l := groundLevel()
	marks := make([][]int64, len(s.tails))
	marks[0], l.rarity = s.marks(&s.tails[0], s.deepest, mostLevels)
	for m, share := range o.depths {
		// The crowd that an outlook looks for varies by a standard deviation or two.
		root := math.Sqrt(share*l.rarity) + margin
		marks[1+m], _ = s.marks(&s.tails[1+m], min(root*root, l.rarity), len(marks[0])-1)
	}
	for level := range marks[0] {
		up, down := make([]int64, len(marks)), make([]int64, len(marks))
		for i, own := range marks {
			if up[i], down[i] = unreachable, unreachable; level < len(own) {
				below := own[max(0, level-1)]
				up[i], down[i] = own[level], own[level]-int64(slack*float64(own[level]-below))
			}
		}
		if l.up, l.down = append(l.up, up), append(l.down, down); level > 0 {
			l.weights = append(l.weights, l.weights[level-1]/fanout)
		}
	}
	return l
}

// marks returns one score's mark for each level from 0, and the rarity of the last.
func (s survey) marks(h *histogram, deepest float64, mostLevels int) (marks []int64, reached float64) {
	const (
		fewestVisits = 16
		// mostGap bounds what is guessed of a next step that was not seen.
		mostGap = 8
	)
	steps := h.tail()
	for i, at := range steps {
		rarity := max(0, math.Log(s.arrivals/at.weight))
		if at.visits < fewestVisits && i > 0 || reached >= deepest || len(marks) > mostLevels {
			break
		}
		// Where the next step, or the loss itself, is far rarer, it takes more copies here to get there.
		next := rarity + min(math.Log(at.visits), mostGap)
		if i+1 < len(steps) {
			next = min(next, math.Log(s.arrivals/steps[i+1].weight))
		}
		middle := (min(rarity, deepest) + max(min(next, s.lossRarity), min(rarity, deepest))) / 2
		// A rare state is left sooner, so fewer copies of it give as many independent tries.
		copies := middle - thin*math.Log1p(2*middle)
		for len(marks) <= mostLevels && (float64(len(marks))-0.5)*math.Log(fanout) <= copies && (len(marks) > 0 || rarity > ground || copies > math.Log(fanout)/2) {
			marks = append(marks, at.score)
		}
		reached = rarity
	}
	if len(marks) == 0 {
		marks = append(marks, h.origin)
	}
	return marks, reached
}
