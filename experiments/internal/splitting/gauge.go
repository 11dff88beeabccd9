package splitting

import (
	"math"
	"slices"

	"github.com/losslab/losslab/sim"
)

// gauge scores a state by how many more jobs of one class it could take: the fewer, the
// higher. Room too small for such a job counts in part, as it keeps smaller jobs out of
// the room that is large enough.
type gauge struct {
	path    *sim.Path
	servers *sim.Servers
	// perAmount is the share of a job of the class that a unit of each resource is.
	perAmount []float64
	// byRoom has [gauge.slotsIn] for each small amount of room, if there is only one resource.
	byRoom []int64
	// open says which servers it watches, and first is the first of them.
	open  []bool
	first int
	// draws is [System.Draws].
	draws int
	// queueEach and queueOwn say that there is a queue for each server, or one for the class alone.
	queueEach, queueOwn bool
	// kept is the class's reserve, or nil.
	kept []int64

	reading
	saved   []reading
	fullest []int64
}

// reading is what a gauge knows of the present state.
type reading struct {
	// slots holds the jobs that each server could take, in steps of 1/slotSteps.
	slots []int64
	// total is their sum: over all the servers, or the fullest of which the policy draws as many.
	total int64
	// bar is the most slots among those fullest, and stale says that one of them has changed.
	bar   int64
	stale bool
	// free is the room in the whole fleet, kept only for a reserve.
	free []float64
}

const (
	slotSteps = 256
	// partSlot is how much room counts that is too small for a job.
	partSlot = 0.5
	// mostSlots keeps the sum over any fleet from overflowing.
	mostSlots = 1 << 23
	// mostTabled is the largest room in [gauge.byRoom], which each path fills anew.
	mostTabled = 1024
)

func newGauge(s *System, path *sim.Path, class int, v view) *gauge {
	servers := path.Servers()
	g := &gauge{path: path, servers: servers, open: v.servers, draws: s.Draws}
	g.first, g.slots = slices.Index(g.open, true), make([]int64, servers.Len())
	g.queueEach, g.queueOwn = servers.Queue() != nil && s.Draws > 0, servers.Queue() != nil && s.dedicated
	size := slices.Clone(s.size(class))
	g.kept = slices.Clone(s.reserve(class))
	for r := range size {
		if v.resource != everyResource && v.resource != r {
			size[r] = 0
			if g.kept != nil {
				g.kept[r] = 0
			}
		}
		g.perAmount = append(g.perAmount, 1/float64(size[r]))
	}
	if servers.Resources() == 1 {
		for room := range 1 + min(slices.Max(servers.Rooms()), mostTabled) {
			g.byRoom = append(g.byRoom, g.slotsIn([]int64{room}))
		}
	}
	if g.kept != nil {
		g.free = make([]float64, servers.Resources())
		for i, room := range servers.Rooms() {
			g.free[i%len(g.free)] += float64(room)
		}
	}
	for server := range g.slots {
		g.update(server)
	}
	g.stale = true
	return g
}

// note takes in a job's start, finish or move.
func (g *gauge) note(change *sim.Change) {
	if change.From >= 0 {
		g.update(int(change.From))
	}
	if change.To >= 0 {
		g.update(int(change.To))
	}
	for r := range g.free {
		switch amount := float64(g.servers.Size(change.Kind)[r]); {
		case change.From < 0:
			g.free[r] -= amount
		case change.To < 0:
			g.free[r] += amount
		}
	}
}

func (g *gauge) update(server int) {
	if !g.open[server] {
		return
	}
	var slots int64
	if room := g.servers.Rooms()[server]; uint64(room) < uint64(len(g.byRoom)) {
		slots = g.byRoom[room]
	} else {
		slots = g.slotsIn(g.servers.Room(server))
	}
	if g.queueEach {
		slots -= g.waitingFor(server)
	}
	before := g.slots[server]
	if g.slots[server] = slots; g.draws == 0 {
		g.total += slots - before
	} else if slots != before && min(slots, before) <= g.bar {
		g.stale = true
	}
}

// slotsIn is how many jobs of the class a server's room could take.
func (g *gauge) slotsIn(room []int64) int64 {
	jobs := float64(mostSlots)
	for r, amount := range room {
		if fit := float64(amount) * g.perAmount[r]; fit < jobs { // It is NaN or infinite for a size of 0.
			jobs = fit
		}
	}
	if g.draws > 0 && !g.queueEach && inSteps(jobs) < slotSteps { // A drawn server that is fuller still loses no more.
		return 0
	}
	return inSteps(jobs)
}

// inSteps counts the whole jobs that fit, and the rest in part.
func inSteps(jobs float64) int64 {
	const rounding = 1e-9
	whole := math.Floor(jobs + rounding)
	return int64((whole + partSlot*(jobs-whole)) * slotSteps)
}

// waitingFor is the backlog of a server's queue, counted in jobs of the class.
func (g *gauge) waitingFor(server int) int64 {
	jobs := 0.0
	for r, amount := range g.servers.Backlog(server) {
		if !math.IsInf(g.perAmount[r], 1) {
			jobs = max(jobs, amount*g.perAmount[r])
		}
	}
	return int64(min(jobs, mostSlots)*slotSteps + 0.5)
}

func (g *gauge) score() int64 {
	for server := 0; g.queueEach && server < len(g.slots); server++ {
		g.update(server)
	}
	if g.stale && g.draws > 0 {
		g.findFullest()
	}
	slots := g.total
	for r, kept := range g.kept {
		perAmount := g.perAmount[r]
		if math.IsInf(perAmount, 1) {
			perAmount = 1 / float64(kept)
		}
		if kept > 0 {
			slots = min(slots, inSteps(min((g.free[r]-float64(kept))*perAmount, mostSlots)))
		}
	}
	switch {
	case g.queueEach:
		return -slots
	case g.queueOwn:
		return g.waitingFor(g.first) - slots
	}
	return int64(g.path.Waiting())*slotSteps - slots
}

func (g *gauge) findFullest() {
	g.fullest = g.fullest[:0]
	for server, slots := range g.slots {
		if g.open[server] && (len(g.fullest) < g.draws || slots < g.fullest[g.draws-1]) {
			place, _ := slices.BinarySearch(g.fullest, slots)
			g.fullest = slices.Insert(g.fullest[:min(len(g.fullest), g.draws-1)], place, slots)
		}
	}
	g.total, g.stale = 0, false
	for _, g.bar = range g.fullest {
		g.total += g.bar
	}
}

func (r *reading) copyFrom(other *reading) {
	r.slots, r.free = append(r.slots[:0], other.slots...), append(r.free[:0], other.free...)
	r.total, r.bar, r.stale = other.total, other.bar, other.stale
}

func (g *gauge) save(slot int) {
	for slot >= len(g.saved) {
		g.saved = append(g.saved, reading{})
	}
	g.saved[slot].copyFrom(&g.reading)
}

func (g *gauge) restore(slot int) { g.copyFrom(&g.saved[slot]) }
