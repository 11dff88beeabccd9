package conclusion

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/losslab/losslab/internal/metric"
	"github.com/losslab/losslab/internal/words"
	"github.com/losslab/losslab/results/internal/snapshot"
)

// Approximations says how far off each approximation is.
type Approximations struct {
	// Heading says what was measured and where, as in "Approximations of blocking".
	Heading  string
	Quantity snapshot.Quantity
	// Misses has one for each approximation, the nearest first.
	Misses []Miss
}

// A Miss is the range of an approximation's relative errors.
type Miss struct {
	Method string
	// least and most count an error within the simulation's noise as 0, and noise is the largest of those.
	least, most, noise float64
	// distance sums how far it is from the truth over count points, as a logarithm.
	distance float64
	count    int
	// unsafe says that at some point it makes the system look better than it is.
	unsafe bool
	// judged are the numbers of the points where it was measured, and vague those of
	// them where the simulation is too rough to say on which side it errs.
	judged, vague []int
	// where names the points that the errors are of, unless they are those of the heading.
	where string
}

// approximationsOf measures them on the jobs' service or, if they do not give that,
// on the first main quantity that they do. Best is the index of the point that
// matters most, or -1.
func approximationsOf(t *snapshot.Table, best int) Approximations {
	all, main := t.Quantities()
	quantities := all[:main]
	if service, ok := t.Service(); ok {
		quantities = slices.Concat([]snapshot.Quantity{service}, quantities)
	}
	for _, q := range quantities {
		if q.Scope != snapshot.All || metric.Named(q.Metric).Rank.Difference == 0 { // it has no safe side
			continue
		}
		heading := "Approximations of " + subject(q)
		if best >= 0 {
			if there, _ := missesOf(t, q, best, best+1); there != nil {
				return Approximations{heading + " at " + t.NamePoint(&t.Heads[best]), q, there}
			}
		}
		if everywhere, points := missesOf(t, q, 0, t.Len()); everywhere != nil {
			return Approximations{heading + at(t, points), q, everywhere}
		}
	}
	return Approximations{}
}

// missesOf goes through the points in [from, to), and returns the numbers of those where
// it could measure one: against an exact model, or failing that the simulation.
func missesOf(t *snapshot.Table, q snapshot.Quantity, from, to int) (misses []Miss, points []int) {
	var rows []snapshot.Row
	for i := from; i < to; i++ {
		rows = t.Rows(i, rows)
		truth := truthOf(rows, q)
		if truth == nil {
			continue
		}
		for _, r := range rows {
			relative := (r.Value - truth.Value) / math.Abs(truth.Value)
			if r.Value == truth.Value && !truth.Uncertain() {
				relative = 0 // even if both are 0
			}
			if r.Kind != snapshot.Approximation || r.Quantity() != q || !words.Finite(relative) {
				continue
			}
			add(&points, t.Heads[i].Number)
			m := Miss{Method: r.Method, noise: math.Abs(relative), distance: math.Abs(math.Log(max(1+relative, 1e-9))), count: 1, judged: []int{t.Heads[i].Number}}
			if m.noise >= leastError && (!truth.HasInterval || r.Value < truth.Low || r.Value > truth.High) {
				m.least, m.most, m.noise, m.unsafe = relative, relative, 0, relative > 0 == metric.Named(q.Metric).Gain
			} else if truth.Uncertain() && truth.High-truth.Low > math.Abs(truth.Value) {
				m.vague = slices.Clone(m.judged)
			}
			if j := slices.IndexFunc(misses, func(m Miss) bool { return m.Method == r.Method }); j >= 0 {
				misses[j].Merge(m)
			} else {
				misses = append(misses, m)
			}
		}
	}
	for i := range misses {
		m := &misses[i]
		if m.least != 0 || m.most != 0 {
			m.judged = without(m.judged, m.vague)
		}
		if len(m.judged) < len(points) {
			m.where = at(t, m.judged)
		}
	}
	slices.SortStableFunc(misses, func(a, b Miss) int { return cmp.Compare(a.distance/float64(a.count), b.distance/float64(b.count)) })
	return misses, points
}

// truthOf returns the row to measure approximations against, or nil.
func truthOf(rows []snapshot.Row, q snapshot.Quantity) *snapshot.Row {
	truth := cmp.Or(snapshot.Source{Kind: snapshot.Exact}.Find(rows, q), snapshot.Source{Kind: snapshot.Simulated}.Find(rows, q))
	if truth != nil && truth.SplitInDoubt() {
		return nil
	}
	return truth
}

// Merge widens m to take in another's errors.
func (m *Miss) Merge(other Miss) {
	m.least, m.most = min(m.least, other.least), max(m.most, other.most)
	m.distance, m.count = m.distance+other.distance, m.count+other.count
	m.noise, m.unsafe = max(m.noise, other.noise), m.unsafe || other.unsafe
	m.judged, m.vague = append(m.judged, other.judged...), append(m.vague, other.vague...)
	if m.where != other.where {
		m.where = " at some points"
	}
}

// String says how far off it is, and whether to follow it would be on the safe side.
func (m Miss) String() string {
	size, side := m.describe()
	if side == "" {
		return size
	}
	return size + ": " + side
}

func (m Miss) describe() (size, side string) {
	least, most := errorSize(m.least), errorSize(m.most)
	if side = "on the safe side"; m.unsafe {
		side = "optimistic"
	}
	switch {
	case m.least == 0 && m.most == 0 && m.noise < leastError:
		size, side = "less than 0.1% off", ""
	case m.least == 0 && m.most == 0 && m.count > 1:
		size, side = "up to "+errorSize(m.noise)+" off", "within the noise"
	case m.least == 0 && m.most == 0:
		size, side = errorSize(m.noise)+" off", "within the noise"
	case m.least == 0:
		size = "up to " + most + " too high"
	case m.most == 0:
		size = "up to " + least + " too low"
	case m.least > 0:
		size = span(least, most) + " too high"
	case m.most < 0:
		size = span(most, least) + " too low"
	default:
		size, side = least+" too low to "+most+" too high", "not always safe"
	}
	return size + m.where, side
}

// leastError is the smallest that would not be written as 0.
const leastError = 5e-4

// errorSize writes a relative error without its sign.
func errorSize(relative float64) string {
	text := strings.TrimLeft(words.RelativeError(relative), "+-")
	if factor, ok := strings.CutPrefix(text, "×"); ok {
		return factor + " times"
	}
	if text == "100%" && relative < 0 {
		if ratio := 1 + relative; ratio > 1e-14 { // below which rounding has taken its digits
			return errorSize(1/ratio - 1)
		}
		return "nearly 100%"
	}
	return text
}

func (a Approximations) sentences() []string {
	var parts []string
	for _, m := range a.Misses {
		size, side := m.describe()
		if side != "" {
			size += " (" + side + ")"
		}
		parts = append(parts, snapshot.Name(m.Method)+" is "+size)
	}
	if parts == nil {
		return nil
	}
	return []string{a.Heading + ": " + strings.Join(parts, "; ") + "."}
}
