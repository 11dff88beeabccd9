package compare

import (
	"cmp"
	"slices"

	"github.com/losslab/losslab/experiments/internal/metrics"
	"github.com/losslab/losslab/experiments/scenario"
	"github.com/losslab/losslab/internal/metric"
	"github.com/losslab/losslab/internal/words"
	"github.com/losslab/losslab/results"
)

// rivals holds the results of the swept policies after the first, until all those
// of one baseline are in. It is empty unless there are at least two such policies.
type rivals struct {
	perBaseline int
	// results are by point, and done lists the finished points of each baseline.
	results map[int][][]byte
	done    map[int][]int
}

func rivalsOf(file *scenario.File) rivals {
	count := 0
	for point := range file.Points() {
		if baseline, paired := file.Baseline(point); paired && baseline == 0 {
			count++
		}
	}
	if count < 2 {
		return rivals{}
	}
	return rivals{count, map[int][][]byte{}, map[int][]int{}}
}

// addMargins pairs the later policies with the best of them, once this point completes
// them. The winner's margin then does not depend on the order of the sweep.
func (a *Assembler) addMargins(index int) error {
	baseline, paired := a.source.File.Baseline(index)
	if !paired || a.rivals.done == nil {
		return nil
	}
	a.rivals.done[baseline] = append(a.rivals.done[baseline], index)
	points := a.rivals.done[baseline]
	if len(points) < a.rivals.perBaseline {
		return nil
	}
	delete(a.rivals.done, baseline)
	runs := make([]*comparison, len(points))
	for i, point := range points {
		var err error
		if runs[i], err = a.regather(point, a.rivals.results[point]); err != nil {
			return err
		}
		delete(a.rivals.results, point)
	}
	for _, m := range metric.Table {
		if m.Rank.Difference > 0 {
			a.table.Margins = append(a.table.Margins, margins(m, points, runs)...)
		}
	}
	return nil
}

// margins returns the paired differences in one metric of the best of some points from the others.
func margins(of metric.Metric, points []int, runs []*comparison) []results.Margin {
	type entrant struct {
		*comparison
		point   int
		measure *metrics.Measure
		value   float64
	}
	key := metrics.Key{Metric: results.Metric(of.Name), Scope: results.All}
	var entrants []entrant
	for i, c := range runs {
		j := slices.IndexFunc(c.observed.Measures, func(m metrics.Measure) bool { return m.Key == key })
		if j < 0 || c.observed.Lacks(key.Metric) {
			continue
		}
		if e, ok := c.observed.Estimate(&c.observed.Measures[j]); ok {
			entrants = append(entrants, entrant{c, points[i], &c.observed.Measures[j], e.Value})
		}
	}
	if len(entrants) < 2 {
		return nil
	}
	slices.SortStableFunc(entrants, func(a, b entrant) int {
		if of.Gain {
			a, b = b, a
		}
		return cmp.Compare(a.value, b.value)
	})
	var found []results.Margin
	best := entrants[0]
	for _, other := range entrants[1:] {
		if e, ok := best.observed.Less(best.measure, other.observed, other.measure); ok && e.Batches > 1 {
			if low, high := e.Interval(best.scenario.Run.Confidence); words.Finite(e.Value + high - low) {
				found = append(found, results.Margin{Point: best.point, Other: other.point, Metric: key.Metric, Value: e.Value, Low: low, High: high})
			}
		}
	}
	return found
}
