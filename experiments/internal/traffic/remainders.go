package traffic

import (
	"math"

	"github.com/losslab/losslab/experiments/internal/estimate"
	"github.com/losslab/losslab/experiments/scenario"
	"github.com/losslab/losslab/workloads"
)

// Remainders tabulates how much of the classes' service lies past each time. It is
// nil if they bring no work, or some service has no variance.
func Remainders(classes []scenario.Class) []estimate.Remainder {
	const (
		growth   = 1.15
		mostRows = 400
		// The table ends where a step adds no more than this to the services' second moment.
		negligible = 1e-9
	)
	type part struct {
		workloads.Distribution
		load, work float64
	}
	var parts []part
	largest, shortest, work := largestSizes(classes), math.Inf(1), 0.0
	for _, class := range classes {
		if load := class.OfferedLoad(); load > 0 {
			if heavyTailed(class.Service) {
				return nil
			}
			p := part{Distribution(class.Service), load, load * relativeSize(class.Size, largest)}
			parts, shortest, work = append(parts, p), min(shortest, class.Service.Mean), work+p.work
		}
	}
	if work == 0 {
		return nil
	}
	var table []estimate.Remainder
	for after := 0.0; len(table) < mostRows; after = max(after*growth, shortest/32) {
		row := estimate.Remainder{After: after}
		for _, p := range parts {
			tail := p.Tail(after)
			row.Work, row.Present = row.Work+tail*p.work/work, row.Present+tail*p.load
		}
		if table = append(table, row); after > 0 && row.Work*after < negligible*shortest {
			break
		}
	}
	return table
}

// heavyTailed reports whether a distribution has an infinite variance.
func heavyTailed(d scenario.Distribution) bool { return d.Family == scenario.Pareto && d.Shape <= 2 }
