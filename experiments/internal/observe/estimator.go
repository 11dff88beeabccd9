package observe

import (
	"fmt"
	"slices"

	"github.com/losslab/losslab/experiments/internal/estimate"
	"github.com/losslab/losslab/experiments/internal/metrics"
	"github.com/losslab/losslab/experiments/internal/outcome"
	"github.com/losslab/losslab/experiments/scenario"
)

const (
	// strayByChance is how often correct code has a control that fails its test.
	strayByChance = 1e-4
	// Past mostControls, pooling the classes loses less than fitting them would.
	mostControls = 12
)

// NewTrial returns the observer of one setting of a search. Unless the scenario
// names an estimator, it takes the controlled one where that can be used.
func NewTrial(s *scenario.Scenario) *Observer {
	o := New(s)
	o.choosing = !o.Recorded
	return o
}

// control gives the sample its controls, if they are wanted and can be trusted,
// and returns the remark that says so. Unasked, a run of fixed length has none.
func (o *Observer) control(subject *metrics.Subject) []outcome.Remark {
	if asked := o.scenario.Run.Estimator; asked == scenario.Plain || asked != scenario.Controlled && !o.choosing {
		if o.Split() {
			return o.estimatorIs("plain")
		}
		return nil
	}
	reason := o.uncontrollable()
	if reason != "" {
		return o.estimatorIs("plain, since " + reason)
	}
	controls := metrics.Controls(subject, o.scenario, min(o.Sample.MostControls(), mostControls))
	if len(controls) == 0 {
		return o.estimatorIs("plain, since the workload leaves nothing to control")
	}
	tested := controls
	if all, ok := metrics.AllArrivals(subject, o.scenario); ok && len(subject.Classes) > 1 {
		tested = slices.Concat([]estimate.Control{all}, controls)
	}
	// The regression would take a fault of the generator for chance, and correct it.
	for _, c := range tested {
		if o.Sample.Strays(c, strayByChance/float64(len(tested))) {
			remarks := []outcome.Remark{outcome.Warningf("%s stray from the scenario's mean, as by chance in 1 run of 10,000, so the estimator is plain; "+
				"if another run.seed does the same, the simulation is at fault", c.Name)}
			if o.Split() {
				remarks = append(remarks, o.estimatorIs("plain")...)
			}
			return remarks
		}
	}
	o.Sample = o.Sample.Controlled(controls)
	if o.Split() {
		return o.estimatorIs("controlled")
	}
	return o.estimatorIs("controlled, but plain for rare events and percentiles")
}

// estimatorIs returns the note on the estimator, given that of the plain run.
func (o *Observer) estimatorIs(name string) []outcome.Remark {
	if o.Split() {
		name = "splitting for blocking, and otherwise " + name
	}
	return []outcome.Remark{outcome.Notef("the estimator is %s", name)}
}

// uncontrollable says why the run is not fit for a regression. It is empty if it is.
func (o *Observer) uncontrollable() string {
	switch {
	case o.Recorded:
		return "a trace's jobs have no known means"
	case o.heavyTailed || slices.ContainsFunc(o.scenario.Classes, func(c scenario.Class) bool {
		return c.Arrivals.Gaps.Family == scenario.Pareto && c.Arrivals.Gaps.Shape <= 2
	}):
		return "the workload has times without a variance"
	case o.Doubt != "":
		return "the run is in doubt"
	case o.Sample.MostControls() == 0:
		return fmt.Sprintf("the run has fewer than %d independent batches", estimate.FewestControlledBatches)
	}
	return ""
}
