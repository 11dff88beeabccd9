package experiments

import (
	"fmt"
	"strconv"

	"github.com/losslab/losslab/results"
)

// notebook folds the remarks of a sweep's points into one note for each text.
type notebook struct {
	notes []results.Note
	index map[remark]int
}

func (n *notebook) add(point int, remarks ...remark) {
	for _, r := range remarks {
		i, seen := n.index[r]
		if !seen {
			if n.index == nil {
				n.index = make(map[remark]int)
			}
			i = len(n.notes)
			n.index[r], n.notes = i, append(n.notes, results.Note{Text: r.text, Warning: r.warning})
		}
		if points := n.notes[i].Points; len(points) == 0 || points[len(points)-1] != point {
			n.notes[i].Points = append(n.notes[i].Points, point)
		}
	}
}

// list returns the notes of a sweep of this many points.
func (n *notebook) list(points int) []results.Note {
	for i := range n.notes {
		if len(n.notes[i].Points) == points {
			n.notes[i].Points = nil
		}
	}
	return n.notes
}

// warmups keeps the range of what the automatic warm-up cut.
type warmups struct {
	time, jobs span
}

func (w *warmups) add(o *observation) {
	w.time.add(o.warmupTime)
	w.jobs.add(o.warmupJobs)
}

func (w *warmups) note() []results.Note {
	if !w.time.set {
		return nil
	}
	return []results.Note{{Text: fmt.Sprintf("the warm-up cut the first %s units of time (%s jobs) of each run",
		w.time.text('g', 3), w.jobs.text('f', 0))}}
}

type span struct {
	least, most float64
	set         bool
}

func (s *span) add(x float64) {
	if !s.set {
		*s = span{x, x, true}
	}
	s.least, s.most = min(s.least, x), max(s.most, x)
}

func (s span) text(format byte, digits int) string {
	least, most := strconv.FormatFloat(s.least, format, digits, 64), strconv.FormatFloat(s.most, format, digits, 64)
	if least == most {
		return least
	}
	return least + " to " + most
}
