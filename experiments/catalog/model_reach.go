package catalog

import (
	"context"
	"math"
	"slices"

	"github.com/losslab/losslab/analytic"
	"github.com/losslab/losslab/experiments/scenario"
)

// erlangWithinReach holds where some servers are too far for some classes, if any
// two classes that meet on a server have one size and the same servers in reach.
// Each such set of classes is then an Erlang system of its own.
var erlangWithinReach = lossModel{name: "erlang-b", exact: true, solve: func(_ context.Context, s *lossSystem) (analytic.Outcome, error) {
	var regions []region
	sets, slots := make([]int, len(s.kept)), make([]float64, 0, len(s.kept))
	for i, k := range s.kept {
		own := regionOf(s.Problem, s.Classes[k])
		if sets[i] = slices.IndexFunc(regions, own.meets); sets[i] < 0 {
			sets[i], regions, slots = len(regions), append(regions, own), append(slots, min(own.slots, math.MaxFloat64))
		} else if other := regions[sets[i]]; !slices.Equal(own.size, other.size) || !slices.Equal(own.servers, other.servers) {
			return analytic.Outcome{}, &Skip{Reason: "it needs the classes that share a server to have one size and the same servers in reach"}
		}
	}
	return s.traffic.TrunkGroups(slots, sets)
}}

// region is the servers that a class can reach and has room on, and its slots there.
type region struct {
	size    []int64
	servers []bool
	slots   float64
}

func regionOf(p *Problem, class scenario.Class) region {
	r := region{size: class.Size, servers: make([]bool, 0, p.Servers())}
	for _, group := range p.Groups {
		each := slotsOn(group, class)
		for range group.Count {
			usable := each > 0 && inReach(class, len(r.servers))
			if r.servers = append(r.servers, usable); usable {
				r.slots += each
			}
		}
	}
	return r
}

func (r region) meets(other region) bool {
	for server, usable := range r.servers {
		if usable && other.servers[server] {
			return true
		}
	}
	return false
}

func inReach(class scenario.Class, server int) bool {
	return class.Utility == nil || len(class.Latency) == 0 || class.Latency[server] <= class.Utility.Worst
}

// allInReach reports whether no server is too far from a class that has jobs.
func allInReach(p *Problem) bool {
	return !anyActiveClass(p, func(c scenario.Class) bool {
		return c.Utility != nil && len(c.Latency) > 0 && slices.Max(c.Latency) > c.Utility.Worst
	})
}
