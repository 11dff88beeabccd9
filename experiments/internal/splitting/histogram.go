package splitting

// histogram is the distribution of a score, in bins that widen as higher scores come.
type histogram struct {
	// origin is the score of an empty system, at which the first bin begins.
	origin int64
	// A bin is 1 << shift wide.
	shift uint
	bins  []bin
}

// bin holds the arrivals after which the score lay in it: their weight, and their number.
type bin struct{ weight, visits float64 }

const mostBins = 4096

func (h *histogram) add(score int64, weight float64) { h.put(score, bin{weight, 1}) }

func (h *histogram) put(score int64, more bin) {
	offset := max(0, score-h.origin)
	for offset>>h.shift >= mostBins {
		h.widen()
	}
	i := int(offset >> h.shift)
	if i >= len(h.bins) {
		h.bins = append(h.bins, make([]bin, i+1-len(h.bins))...)
	}
	h.bins[i].add(more)
}

func (b *bin) add(other bin) { b.weight, b.visits = b.weight+other.weight, b.visits+other.visits }

func (h *histogram) widen() {
	for i := 1; i < len(h.bins); i++ {
		moved := h.bins[i]
		h.bins[i] = bin{}
		h.bins[i/2].add(moved)
	}
	h.bins, h.shift = h.bins[:(len(h.bins)+1)/2], h.shift+1
}

// edge is the least score of a bin.
func (h *histogram) edge(i int) int64 { return h.origin + int64(i)<<h.shift }

// merge adds another histogram of the same score.
func (h *histogram) merge(other *histogram) {
	for h.shift < other.shift {
		h.widen()
	}
	for i, b := range other.bins {
		h.put(other.edge(i), b)
	}
}

// step is a score that was seen, with all that lay at or above it.
type step struct {
	score int64
	bin
}

// tail lists the scores that were seen, rising.
func (h *histogram) tail() []step {
	var steps []step
	for i, b := range h.bins {
		if b.visits > 0 {
			steps = append(steps, step{h.edge(i), b})
		}
	}
	for i := len(steps) - 2; i >= 0; i-- {
		steps[i].add(steps[i+1].bin)
	}
	return steps
}
