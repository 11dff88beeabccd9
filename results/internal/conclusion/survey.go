package conclusion

import (
	"math"
	"slices"
	"strings"

	"github.com/losslab/losslab/internal/words"
	"github.com/losslab/losslab/results/internal/snapshot"
)

// A survey is what one pass over a table finds of its exact models. Its lists of
// points hold their numbers.
type survey struct {
	simulated, approximated bool
	// exact names the models that give more than the head of a fleet.
	exact []string
	// solved are the points with an exact value, and agreed those where one was
	// confirmed. At those of scant a main quantity had too few events for that.
	all, solved, agreed, scant []int
	// splitInDoubt are the points whose overall blocking splitting may have put too low.
	splitInDoubt []int
	// covered has the points where an exact model gives each main quantity.
	covered map[snapshot.Quantity][]int
	// unsettled are the quantities of scant.
	unsettled []snapshot.Quantity
	// head are the points where only the first servers were confirmed, and
	// headServers how many those were at each.
	head, headServers   []int
	unstable, nearLimit []int
	alarms              []Alarm
	// worst is the largest difference of each exact model that has one.
	worst []Alarm
}

// An Alarm is a place where an exact model differs from the simulation.
type Alarm struct {
	snapshot.Row
	// Index is the point's place in the table.
	Index int
}

func surveyOf(t *snapshot.Table, main []snapshot.Quantity) *survey {
	s := &survey{covered: map[snapshot.Quantity][]int{}}
	var rows []snapshot.Row
	for i, p := range t.Heads {
		rows = t.Rows(i, rows)
		s.all = append(s.all, p.Number)
		heads := map[string]bool{}
		for j := range rows {
			r := &rows[j]
			s.simulated = s.simulated || r.Kind == snapshot.Simulated
			s.approximated = s.approximated || r.Kind == snapshot.Approximation
			if r.Note == "unstable" && r.Kind != snapshot.Approximation {
				add(&s.unstable, p.Number)
			} else if strings.HasPrefix(r.Note, "unstable, or") {
				add(&s.nearLimit, p.Number)
			}
			if r.SplitInDoubt() && slices.Contains(main, r.Quantity()) {
				add(&s.splitInDoubt, p.Number)
			}
			if r.Kind == snapshot.Exact && slices.Contains(main, r.Quantity()) {
				s.covered[r.Quantity()] = append(s.covered[r.Quantity()], p.Number)
			}
			switch {
			case r.Kind != snapshot.Exact:
			case r.Verdict == snapshot.Differs:
				s.raise(Alarm{*r, i})
			case r.Quantity().OfHead():
				if r.Verdict == snapshot.Agrees && !strings.Contains(r.Scope, "class:") {
					heads[r.Scope] = true
				}
			case r.Metric != "max_load" && !isGiven(r, rows): // no run shows the limit
				s.note(p.Number, r, slices.Contains(main, r.Quantity()))
			}
		}
		if len(heads) > 0 && !endsWith(s.agreed, p.Number) {
			s.head, s.headServers = append(s.head, p.Number), append(s.headServers, len(heads))
		}
	}
	s.nearLimit = without(s.nearLimit, s.unstable)
	return s
}

// isGiven reports whether a model's value follows from the scenario alone, as the price
// of the servers does, or that an endless queue loses no job. To match it confirms nothing.
func isGiven(r *snapshot.Row, rows []snapshot.Row) bool {
	if r.Metric != "cost" && r.Value != 0 {
		return false
	}
	simulated := snapshot.Source{Kind: snapshot.Simulated}.Find(rows, r.Quantity())
	return simulated == nil || !simulated.Uncertain()
}

func endsWith(points []int, number int) bool {
	return len(points) > 0 && points[len(points)-1] == number
}

func add(points *[]int, number int) {
	if !endsWith(*points, number) {
		*points = append(*points, number)
	}
}

// note takes in a row of an exact model that does not differ.
func (s *survey) note(point int, r *snapshot.Row, main bool) {
	s.exact = words.AppendNew(s.exact, snapshot.Name(r.Method))
	add(&s.solved, point)
	if r.Verdict == snapshot.Agrees {
		add(&s.agreed, point)
	}
	if main && r.Verdict == snapshot.Inconclusive {
		add(&s.scant, point)
		s.unsettled = words.AppendNew(s.unsettled, r.Quantity())
	}
}

func (s *survey) raise(alarm Alarm) {
	const mostAlarms = 5
	if len(s.alarms) < mostAlarms {
		s.alarms = append(s.alarms, alarm)
	}
	switch i := slices.IndexFunc(s.worst, func(a Alarm) bool { return a.Method == alarm.Method }); {
	case i < 0:
		s.worst = append(s.worst, alarm)
	case math.Abs(alarm.Error) > math.Abs(s.worst[i].Error):
		s.worst[i] = alarm
	}
}
