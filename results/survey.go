package results

import (
	"math"
	"slices"
)

// A survey is what one pass over a whole table finds.
type survey struct {
	records []*record
	// simulated says that some row is simulated, and uncertain that one has an interval.
	simulated, uncertain bool
	// alarms are the first few places where an exact model differs.
	alarms []miss
}

// A record is how one model, of one kind, fared.
type record struct {
	method string
	kind   Kind
	// points are the numbers of those that it solved.
	points   []int
	verdicts [Inconclusive + 1]int
	// worst is the largest error among the rows of each verdict.
	worst [Inconclusive + 1]miss
}

// A miss is an error, and where it was made.
type miss struct {
	label
	index int
	error float64
}

func (m *miss) keepWorse(other miss) {
	if m.method == "" || math.Abs(other.error) > math.Abs(m.error) || math.IsNaN(m.error) {
		*m = other
	}
}

func (t *Table) survey() survey {
	const mostAlarms = 5
	var s survey
	doubles := t.doubles()
	for i, p := range t.scan() {
		for j := range p.Rows {
			r := &p.Rows[j]
			if r.Kind == Simulated {
				s.simulated, s.uncertain = true, s.uncertain || r.uncertain()
				continue
			}
			alarming := r.Kind == Exact && r.Verdict == Differs
			if !alarming && slices.Contains(doubles, r.quantity()) {
				continue
			}
			m := miss{label{r.quantity(), r.Method, r.Kind}, i, numberIf(r.HasError, r.Error)}
			s.record(r).add(p.Number, r.Verdict, m)
			if alarming && len(s.alarms) < mostAlarms {
				s.alarms = append(s.alarms, m)
			}
		}
	}
	return s
}

func (s *survey) record(r *Row) *record {
	i := slices.IndexFunc(s.records, func(rec *record) bool { return rec.kind == r.Kind && rec.method == r.Method })
	if i < 0 {
		i, s.records = len(s.records), append(s.records, &record{method: r.Method, kind: r.Kind})
	}
	return s.records[i]
}

func (r *record) add(point int, v Verdict, m miss) {
	if len(r.points) == 0 || r.points[len(r.points)-1] != point {
		r.points = append(r.points, point)
	}
	r.verdicts[v]++
	r.worst[v].keepWorse(m)
}

func ofKind(records []*record, kind Kind) []*record {
	return slices.DeleteFunc(slices.Clone(records), func(r *record) bool { return r.kind != kind })
}
