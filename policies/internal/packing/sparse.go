package packing

import (
	"slices"

	"github.com/losslab/losslab/policies/internal/saved"
	"github.com/losslab/losslab/sim"
)

// sparsePlanner is the planner for any sizes. A run lists only those that it holds.
type sparsePlanner struct {
	servers   *sim.Servers
	sizes     *Sizes
	groupEnds []int
	mover     *mover
	// packed is the last packing found. trial is a candidate to replace its last
	// runs.
	packed, trial layout
	left          backlog
	room          []int64

	savedRuns  saved.Slices[run]
	savedLoads saved.Slices[load]
}

// layout says what is on the servers from start on.
type layout struct {
	start int
	runs  []run
	loads []load
}

// run is a range of servers with equal contents. It ends before server end, and
// its contents end before loads[loadsEnd]. Both begin where the previous run's
// end.
type run struct{ end, loadsEnd int }

// at returns the first server of a run, and the index of its first load.
func (l *layout) at(i int) (server, load int) {
	if i == 0 {
		return l.start, 0
	}
	return l.runs[i-1].end, l.runs[i-1].loadsEnd
}

func (l *layout) loadsOf(i int) []load {
	_, first := l.at(i)
	return l.loads[first:l.runs[i].loadsEnd]
}

func newSparsePlanner(servers *sim.Servers, sizes *Sizes, mover *mover) *sparsePlanner {
	return &sparsePlanner{
		servers: servers, sizes: sizes, groupEnds: groupEnds(servers), mover: mover,
		left: newBacklog(sizes), room: make([]int64, servers.Resources()),
	}
}

func (p *sparsePlanner) replan(loads []load) bool {
	kept := p.unpack(loads[0].size, len(loads) > 1)
	for _, l := range loads {
		p.left.add(l.size, int(l.jobs))
	}
	if !p.pack(kept) {
		return false
	}
	p.adopt(kept)
	return true
}

// unpack puts the jobs of the last runs in the backlog, and returns the number of
// runs before them.
func (p *sparsePlanner) unpack(size Size, all bool) (kept int) {
	kept = len(p.packed.runs)
	for found := false; kept > 0 && (all || !found); {
		kept--
		start, _ := p.packed.at(kept)
		servers := p.packed.runs[kept].end - start
		for _, l := range p.packed.loadsOf(kept) {
			p.left.add(l.size, servers*int(l.jobs))
			found = found || l.size == size
		}
	}
	return kept
}

// pack lays out the backlog in trial, after the kept runs, and reports whether
// it all found room. Either way it empties the backlog.
func (p *sparsePlanner) pack(kept int) bool {
	t := &p.trial
	server, _ := p.packed.at(kept)
	t.start, t.runs, t.loads = server, t.runs[:0], t.loads[:0]
	group, _ := slices.BinarySearch(p.groupEnds, server+1)
	for p.left.total > 0 {
		if group == len(p.groupEnds) {
			p.left.clear()
			return false
		}
		server += p.fill(p.servers.Capacity(server), p.groupEnds[group]-server)
		t.runs = append(t.runs, run{server, len(t.loads)})
		if server == p.groupEnds[group] {
			group++
		}
	}
	return true
}

// fill adds to trial the loads of one server, and returns how many of so many
// like servers take the same.
func (p *sparsePlanner) fill(capacity []int64, servers int) int {
	first, room := len(p.trial.loads), p.room
	copy(room, capacity)
	for size := p.left.next(0, room); size != TooBig; size = p.left.next(size+1, room) {
		amounts, left := p.sizes.Amounts(size), p.left.jobs[size]
		jobs := Copies(amounts, room, left)
		for i, need := range amounts {
			room[i] -= int64(jobs) * need
		}
		servers = min(servers, left/jobs)
		p.trial.loads = append(p.trial.loads, load{size, int32(jobs)})
	}
	for _, l := range p.trial.loads[first:] {
		p.left.add(l.size, -servers*int(l.jobs))
	}
	return servers
}

// adopt tells the mover how trial differs from packed, and makes it the end of packed.
func (p *sparsePlanner) adopt(kept int) {
	old, t := &p.packed, &p.trial
	for i, j, server := kept, 0, t.start; i < len(old.runs) || j < len(t.runs); {
		var before, after []load
		end := p.servers.Len()
		if i < len(old.runs) {
			before, end = old.loadsOf(i), old.runs[i].end
		}
		if j < len(t.runs) {
			after, end = t.loadsOf(j), min(end, t.runs[j].end)
		}
		p.compare(before, after, server, end)
		if i < len(old.runs) && old.runs[i].end == end {
			i++
		}
		if j < len(t.runs) && t.runs[j].end == end {
			j++
		}
		server = end
	}

	_, loads := old.at(kept)
	old.runs, old.loads = old.runs[:kept], append(old.loads[:loads], t.loads...)
	for _, added := range t.runs {
		old.runs = append(old.runs, run{added.end, loads + added.loadsEnd})
	}
}

// compare notes that the servers from start to end each go from the loads
// before to the loads after. Both are in order of size.
func (p *sparsePlanner) compare(before, after []load, start, end int) {
	for len(before) > 0 || len(after) > 0 {
		var gain load
		switch {
		case len(after) == 0 || len(before) > 0 && before[0].size < after[0].size:
			gain, before = load{before[0].size, -before[0].jobs}, before[1:]
		case len(before) == 0 || after[0].size < before[0].size:
			gain, after = after[0], after[1:]
		default:
			gain, before, after = load{after[0].size, after[0].jobs - before[0].jobs}, before[1:], after[1:]
		}
		if gain.jobs != 0 {
			p.mover.note(gain.size, gain.jobs, start, end)
		}
	}
}
