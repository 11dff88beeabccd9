package replay

import (
	"time"

	"github.com/losslab/losslab/experiments/scenario"
	"github.com/losslab/losslab/workloads/trace"
)

var (
	timeUnits = map[string]time.Duration{
		"ns": time.Nanosecond, "us": time.Microsecond, "ms": time.Millisecond,
		"s": time.Second, "min": time.Minute, "h": time.Hour, "d": 24 * time.Hour,
	}
	decimalMarks = map[string]byte{"point": '.', "comma": ','}
	delimiters   = map[string]byte{"comma": ',', "semicolon": ';', "tab": '\t', "pipe": '|', "space": ' '}
)

// readingOptions gathers all that decides how a scenario's trace is read.
func readingOptions(s *scenario.Scenario) trace.Options {
	t := s.Trace
	options := trace.Options{
		Format:  trace.Format(t.Format),
		Arrival: trace.Column(t.Columns.Arrival), End: trace.Column(t.Columns.End), Duration: trace.Column(t.Columns.Duration),
		Class:    trace.Column(t.Columns.Class),
		TimeUnit: timeUnits[t.TimeUnit], DurationUnit: timeUnits[t.DurationUnit],
		DateOrder: trace.DateOrder(t.DateOrder), TimeZone: t.TimeZone,
		DecimalMark: decimalMarks[t.DecimalMark], Delimiter: delimiters[t.Delimiter], Encoding: t.Encoding,
	}
	for _, resource := range s.Resources {
		wanted := trace.Resource{Name: resource.Name}
		for _, size := range t.Columns.Size {
			if size.Resource == resource.Name || size.Resource == "" {
				wanted.Column = trace.Column(size.Column)
			}
		}
		options.Resources = append(options.Resources, wanted)
	}
	return options
}
