package analytic

import (
	"fmt"
	"math"
	"slices"
)

// Rule is how a [Placement] chooses a server. It is one of [FirstFitRule],
// [PreferenceRule], [LeastLoadedRule], [BestFitRule], [PowerOfDRule] and
// [OverflowRule].
//
// A server's utilisation is the highest share in use of any of its resources.
type Rule interface {
	// place calls send for every way that a job may go.
	place(f *fleetState, class int)
	check(servers, classes int) error
}

// FirstFitRule takes the lowest-numbered server with room.
type FirstFitRule struct{}

func (FirstFitRule) check(int, int) error { return nil }

func (FirstFitRule) place(f *fleetState, class int) {
	for server := range f.servers {
		if f.fits(class, server) {
			f.send(server, 1)
			return
		}
	}
	f.send(-1, 1)
}

// PreferenceRule lists, for each class, the servers that it may use, counted
// from 0. A job takes the first of them with room.
type PreferenceRule [][]int

func (r PreferenceRule) check(servers, classes int) error {
	if len(r) != classes {
		return fmt.Errorf("there are %d orders of preference for %d classes", len(r), classes)
	}
	for class, order := range r {
		if slices.ContainsFunc(order, func(server int) bool { return server < 0 || server >= servers }) {
			return fmt.Errorf("class %d prefers %v, but the servers are 0 to %d", class+1, order, servers-1)
		}
	}
	return nil
}

func (r PreferenceRule) place(f *fleetState, class int) {
	for _, server := range r[class] {
		if f.fits(class, server) {
			f.send(server, 1)
			return
		}
	}
	f.send(-1, 1)
}

// LeastLoadedRule takes the least utilised server with room; of equals, the
// lowest-numbered.
type LeastLoadedRule struct{}

func (LeastLoadedRule) check(int, int) error { return nil }

func (LeastLoadedRule) place(f *fleetState, class int) { f.send(f.lowest(class, f.utilization), 1) }

// lowest finds the first server with room that has the lowest score, or -1.
func (f *fleetState) lowest(class int, score func(server int) float64) int {
	const rounding = 4e-15 // equal sums of shares may differ by this much
	best, least := -1, math.Inf(1)
	for server := range f.servers {
		if f.fits(class, server) {
			if s := score(server); s < least*(1-rounding) {
				best, least = server, s
			}
		}
	}
	return best
}

// BestFitRule takes the server that the job leaves with the least room; of
// equals, the lowest-numbered. With several resources the room is the sum of
// what is free of each, as a share of the largest capacity of that resource.
type BestFitRule struct{}

func (BestFitRule) check(int, int) error { return nil }

func (BestFitRule) place(f *fleetState, class int) {
	f.send(f.lowest(class, func(server int) float64 {
		room := 0.0
		for r, used := range f.servers[server].usedBy(f.holds[server]) {
			if f.largest[r] > 0 {
				room += float64(f.servers[server].Capacity[r]-used) / float64(f.largest[r])
			}
		}
		return room
	}), 1)
}

// PowerOfDRule draws D different servers, or all if there are fewer, and takes
// the least utilised; of equals, any with the same chance. The job is lost if
// that server has no room.
type PowerOfDRule struct{ D int }

func (r PowerOfDRule) check(int, int) error {
	if r.D < 1 {
		return fmt.Errorf("d is %d; it must be at least 1", r.D)
	}
	return nil
}

func (r PowerOfDRule) place(f *fleetState, class int) {
	n := len(f.servers)
	// allAmong is the chance that every server drawn is one of a given number.
	allAmong := func(count int) float64 {
		chance := 1.0
		for drawn := range min(r.D, n) {
			chance *= float64(max(count-drawn, 0)) / float64(n-drawn)
		}
		return chance
	}
	for server := range n {
		var equal, worse int
		for other := range n {
			if gap := f.utilization(other) - f.utilization(server); gap > 0 {
				worse++
			} else if gap == 0 {
				equal++
			}
		}
		chance := (allAmong(worse+equal) - allAmong(worse)) / float64(equal)
		if f.fits(class, server) {
			f.send(server, chance)
		} else {
			f.send(-1, chance)
		}
	}
}

// OverflowRule is mutual overflow over the tree of an [OverflowTree]. At each
// node a job goes to the half with room for it, and makes a choice if both have.
type OverflowRule struct {
	// Splits holds, for each class, the chance of the left half at each inner
	// node in preorder. If it is nil the less utilised half is chosen; of equals,
	// either with the same chance.
	Splits [][]float64
}

func (r OverflowRule) check(servers, classes int) error {
	if r.Splits != nil && len(r.Splits) != classes {
		return fmt.Errorf("there are splits for %d of %d classes", len(r.Splits), classes)
	}
	for _, splits := range r.Splits {
		if len(splits) != servers-1 {
			return fmt.Errorf("there are %d splits for %d inner nodes", len(splits), servers-1)
		}
		for _, split := range splits {
			if err := checkSplit(split); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r OverflowRule) place(f *fleetState, class int) {
	if f.anyFits(class, 0, len(f.servers)) {
		r.descend(f, class, 0, 0, len(f.servers), 1)
	} else {
		f.send(-1, 1)
	}
}

// descend follows a job into the subtree over servers [lo, hi), which has room.
func (r OverflowRule) descend(f *fleetState, class, node, lo, hi int, chance float64) {
	if chance == 0 {
		return
	}
	if hi-lo == 1 {
		f.send(lo, chance)
		return
	}
	middle := treeMiddle(lo, hi)
	var left float64
	switch {
	case !f.anyFits(class, lo, middle):
	case !f.anyFits(class, middle, hi):
		left = 1
	case r.Splits != nil:
		left = r.Splits[class][node]
	default:
		if gap := f.jointUtilization(class, middle, hi) - f.jointUtilization(class, lo, middle); gap > 0 {
			left = 1
		} else if gap == 0 {
			left = 0.5
		}
	}
	r.descend(f, class, node+1, lo, middle, chance*left)
	r.descend(f, class, node+middle-lo, middle, hi, chance*(1-left))
}

func (f *fleetState) anyFits(class, lo, hi int) bool {
	for server := lo; server < hi; server++ {
		if f.fits(class, server) {
			return true
		}
	}
	return false
}

// jointUtilization is that of servers [lo, hi) together, in the resources that
// a class needs.
func (f *fleetState) jointUtilization(class, lo, hi int) float64 {
	highest := 0.0
	for r, need := range f.classes[class].Size {
		var used, capacity float64
		for server := lo; server < hi; server++ {
			used += float64(f.servers[server].usedBy(f.holds[server])[r])
			capacity += float64(f.servers[server].Capacity[r])
		}
		if need > 0 {
			highest = max(highest, used/capacity)
		}
	}
	return highest
}
