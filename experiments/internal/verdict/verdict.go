// Package verdict compares a model's value with a simulated one.
package verdict

import (
	"math"

	"github.com/losslab/losslab/experiments/internal/estimate"
	"github.com/losslab/losslab/results"
)

// falseAlarm is the chance that a run of correct code finds an exact model
// wrong. The promise is 1 in 1,000; half of that is kept in reserve, because
// batch means are only nearly normal.
const falseAlarm = 0.5e-3

// Judge gives the verdicts of one point.
type Judge struct {
	Confidence, Tolerance float64
	// Comparisons is the number of exact values that share the false alarm:
	// those of this point, times the points of the run.
	Comparisons int
	// Doubtful says that the intervals may be wrong, as in a run too short.
	// SplitDoubtful takes its place for a value that splitting measured.
	Doubtful, SplitDoubtful bool
	// HeavyTailed says that service times have no variance, so that a run may
	// fall far short of the truth without its batches showing it.
	HeavyTailed bool
	// Recorded says that the simulated values are those of a trace, which are
	// facts however doubtful their intervals.
	Recorded bool
}

// Compare gives a model's row its error and its verdict.
func (j Judge) Compare(row *results.Row, simulated estimate.Estimate) {
	if simulated.Split() {
		j.Doubtful = j.SplitDoubtful
	}
	if row.Kind == results.Exact {
		row.Verdict = j.exact(row.Value, simulated)
	} else {
		row.Verdict = j.approximate(row.Value, simulated)
	}
	if relative := (row.Value - simulated.Value) / math.Abs(simulated.Value); !math.IsNaN(relative) && !math.IsInf(relative, 0) {
		row.Error, row.HasError = relative, true
	}
}

// exact judges the value of a model that should be right.
func (j Judge) exact(value float64, simulated estimate.Estimate) results.Verdict {
	excluded := simulated.Excludes(value, falseAlarm/float64(j.Comparisons))
	switch {
	case j.Doubtful, excluded && j.HeavyTailed:
		return results.Inconclusive
	case excluded:
		return results.Differs
	case simulated.Scant():
		return results.Inconclusive
	}
	return results.Agrees
}

// approximate judges a value by whether its error is within the tolerance.
func (j Judge) approximate(value float64, simulated estimate.Estimate) results.Verdict {
	if simulated.Batches < 2 || j.Doubtful && !j.Recorded {
		return results.Inconclusive
	}
	low, high := simulated.Interval(j.Confidence)
	if simulated.Scant() { // its interval leans on a guess, so only a gross error counts
		low, high = simulated.Plausible(min(falseAlarm, 1-j.Confidence))
	}
	if value < 0 {
		value, low, high = -value, -high, -low
	}
	// The value is within the tolerance of any truth from least to most.
	least, most := value/(1+j.Tolerance), math.Inf(1)
	if j.Tolerance < 1 {
		most = value / (1 - j.Tolerance)
	}
	switch {
	case high < least || low > most:
		return results.Differs
	case least <= low && high <= most && !simulated.Scant() && !j.Doubtful:
		return results.Agrees
	}
	return results.Inconclusive
}
