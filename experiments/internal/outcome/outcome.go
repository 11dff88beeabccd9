// Package outcome is what a task found, and the bytes in which that is stored.
package outcome

import (
	"fmt"

	"github.com/losslab/losslab/experiments/internal/estimate"
	"github.com/losslab/losslab/experiments/internal/metrics"
	"github.com/losslab/losslab/results"
)

// Point is what a task found at one of the points that it answers. The first
// task of a point also describes and solves it, so that a table can be made
// from outcomes alone.
type Point struct {
	Replications []estimate.Replication

	Subject metrics.Subject
	Models  []Solved
	Remarks []Remark
	// Explanations say why a trace may differ from its models.
	Explanations []string
	// Invalid marks a setting of a search whose values do not go together.
	Invalid bool
	// SplitWork is what a search's task of splitting took of run.max_jobs.
	SplitWork int64
}

// Solved is what one model gave for a point, with all that follows from it.
type Solved struct {
	Method string
	Exact  bool
	Values metrics.Values
	// CostDetail and Advice are those of the catalog's solution and model.
	CostDetail float64
	Advice     bool
}

// Kind is the kind of a method that is a model.
func Kind(exact bool) results.Kind {
	if exact {
		return results.Exact
	}
	return results.Approximation
}

// Remark is a note on one point.
type Remark struct {
	Text    string
	Warning bool
	// Decisive is as in [results.Note].
	Decisive bool
}

// Notef returns a remark that is no warning.
func Notef(format string, args ...any) Remark { return Remark{Text: fmt.Sprintf(format, args...)} }

// Warningf returns a remark that casts doubt on a result.
func Warningf(format string, args ...any) Remark {
	return Remark{Text: fmt.Sprintf(format, args...), Warning: true}
}
