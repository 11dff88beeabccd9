package observe

import (
	"cmp"

	"github.com/losslab/losslab/experiments/internal/estimate"
	"github.com/losslab/losslab/experiments/internal/metrics"
)

// Difference is a value of one observation less that of another.
type Difference struct {
	estimate.Estimate
	// Doubt, if set, says why its interval may be wrong.
	Doubt string
}

// Less estimates how far a value, which is no count, exceeds the same of another observation.
func (o *Observation) Less(ours *metrics.Measure, other *Observation, theirs *metrics.Measure) (Difference, bool) {
	if o.splitValue(ours.Key) != nil || other.splitValue(theirs.Key) != nil {
		first, hasFirst := o.Estimate(ours)
		second, hasSecond := other.Estimate(theirs)
		if !hasFirst || !hasSecond {
			return Difference{}, false
		}
		return Difference{estimate.SplitDifference(first, second), cmp.Or(o.doubtOfSide(first), other.doubtOfSide(second))}, true
	}
	ourRest, ourWeight := o.unpriced(ours.Quantity)
	theirRest, theirWeight := other.unpriced(theirs.Quantity)
	e, ok := estimate.Difference(o.Sample, ourRest, other.Sample, theirRest)
	e = other.repriced(o.repriced(e, ourWeight), -theirWeight)
	doubt := cmp.Or(o.Doubt, other.Doubt)
	if regime := e.Unvisited(); regime != nil && doubt == "" {
		if doubt = regime.Doubt; !o.Recorded {
			doubt += "; raise run.jobs"
		}
	}
	if doubt == "" && e.RestsOnDoubtfulSplit() {
		doubt = doubtfulPrice
	}
	return Difference{e, doubt}, ok
}

// doubtOfSide is the doubt that a value passes on to an unpaired difference.
func (o *Observation) doubtOfSide(e estimate.Estimate) string {
	switch {
	case e.Split():
		return o.splitNote(e)
	case o.Doubt == "" && e.Scant():
		return "too few events"
	}
	return o.Doubt
}
