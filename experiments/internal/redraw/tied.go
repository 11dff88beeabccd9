package redraw

import "github.com/losslab/losslab/workloads"

// Tied reports whether arrivals may by design fall at the same instant as departures,
// or as those of another class. That takes a class with discrete gaps, and either a
// second one or a class with discrete services. [Arrivals] leaves such ties to rounding.
func Tied(classes []workloads.Class) bool {
	gaps, services := 0, false
	for _, class := range classes {
		process := instants(class.Arrivals)
		if renewal, ok := process.(workloads.Renewal); ok && discrete(renewal.Gaps) {
			gaps++
		}
		services = services || process != nil && discrete(class.Service)
	}
	return gaps > 1 || gaps == 1 && services
}

// discrete reports whether a distribution's values each have a positive chance.
func discrete(d workloads.Distribution) bool {
	switch l := lawOf(d).(type) {
	case empirical, geometric:
		return true
	default:
		least, largest := l.span()
		return least == largest
	}
}
