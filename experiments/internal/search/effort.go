package search

import (
	"math"

	"github.com/losslab/losslab/experiments/scenario"
)

// effort is how much work a task spends on a setting. Each one past full has
// growth times the jobs of the last.
type effort int

const (
	// solving asks the models, and simulates nothing.
	solving effort = iota
	// brief is one replication with a tenth of the jobs, but no fewer than briefJobs.
	brief
	// full is the run that the scenario asks for.
	full
	efforts = full + 14
)

// These efforts measure rare blockings by splitting, and make no plain run.
const (
	// sounding is the least that gives an interval.
	sounding = efforts + iota
	// deciding goes on until each value lies clear of its bound.
	deciding
	// valuing gives a value where sounding stopped at a bound, and a precise one of an objective.
	valuing
	allEfforts
)

const (
	briefJobs = 10_000
	growth    = 4
)

// factor is how many times the jobs of a full run the effort takes.
func (e effort) factor() float64 { return math.Pow(growth, float64(e-full)) }

func (e effort) scale(r scenario.Run) scenario.Run {
	switch factor := e.factor(); {
	case e >= sounding:
	case e == brief:
		r.Jobs, r.Time = min(r.Jobs, max(r.Jobs/10, briefJobs)), r.Time/10
		r.Replications, r.Precision = 1, 0
	case e > full && r.Precision > 0:
		r.Precision /= math.Sqrt(factor)
	case e > full:
		// A few replications let several cores work on the one setting in doubt.
		if r.Replications < growth {
			r.Replications, factor = r.Replications*growth, factor/growth
		}
		r.Jobs, r.Time = int64(float64(r.Jobs)*factor), r.Time*factor
	}
	return r
}
