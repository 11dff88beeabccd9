package policies

import (
	"cmp"
	"slices"

	"github.com/losslab/losslab/policies/internal/leastpower"
	"github.com/losslab/losslab/policies/internal/packing"
	"github.com/losslab/losslab/policies/internal/saved"
	"github.com/losslab/losslab/sim"
)

// PABFD is power-aware best fit decreasing. It puts a job on the server whose
// power rises least; of equals, on the one with the least room in the first
// resource, and then on the lowest-numbered. If no server has a power model,
// each counts as drawing 1 while it has jobs, so that few are in use.
//
// At each interval it places all jobs again on an empty fleet, in the order of
// [FFD], and makes the fewest moves that give that placement. If a job then
// finds no room, nothing moves: no job is ever evicted.
//
// References:
//   - Beloglazov and Buyya (2012), doi:10.1002/cpe.1867.
//   - Khani and Khanmirza (2019), doi:10.7717/peerj-cs.211, use it as a benchmark.
type PABFD struct {
	// Interval is the time between repackings. It is positive, and +Inf for never.
	Interval float64
}

// New makes the policy for these servers.
func (p PABFD) New(servers *sim.Servers) sim.Policy {
	return &pabfd{
		servers: servers, interval: p.Interval, sizes: packing.NewSizes(servers), backfills: backfillsEasily(servers),
		fleet: leastpower.NewFleet(servers), trial: leastpower.NewFleet(servers),
	}
}

type pabfd struct {
	servers  *sim.Servers
	interval float64
	sizes    *packing.Sizes
	// fleet mirrors the servers, and trial is where a repacking is tried.
	fleet, trial *leastpower.Fleet
	jobs         []seat // by ID; a free ID has the size [packing.TooBig]
	changed      bool   // since the last repacking
	// Scratch for a repacking: where the jobs are, and where they are to be.
	taken, planned []seat

	backfills bool    // under [sim.EasyBackfill]
	room      []int64 // scratch for placeWithout

	savedJobs    saved.Slices[seat]
	savedChanged saved.Values[bool]
}

// seat is the place of one job.
type seat struct {
	size   packing.Size
	server int32
	id     sim.JobID
}

func compareSeats(a, b seat) int {
	return cmp.Or(cmp.Compare(a.size, b.size), cmp.Compare(a.server, b.server))
}

func (p *pabfd) Place(job sim.Job) int {
	server, _ := p.fleet.Cheapest(p.servers.Size(job.Kind))
	if p.backfills && server != sim.Lost && !p.servers.Fits(job.Kind, server) {
		return p.placeWithout(server, job)
	}
	return server
}

// placeWithout keeps off a server on which [sim.EasyBackfill] holds room, which the
// mirror knows nothing of.
func (p *pabfd) placeWithout(reserved int, job sim.Job) int {
	p.room = append(p.room[:0], p.fleet.Room(reserved)...)
	p.fleet.Add(reserved, p.room, 1)
	server, _ := p.fleet.Cheapest(p.servers.Size(job.Kind))
	p.fleet.Add(reserved, p.room, -1)
	return server
}

func (p *pabfd) Started(id sim.JobID, kind int32, server int) {
	for int(id) >= len(p.jobs) {
		p.jobs = append(p.jobs, seat{size: packing.TooBig})
	}
	p.jobs[id], p.changed = seat{p.sizes.Of(kind), int32(server), id}, true
	p.fleet.Add(server, p.servers.Size(kind), 1)
}

func (p *pabfd) Finished(id sim.JobID, kind int32, server int) {
	p.jobs[id].size, p.changed = packing.TooBig, true
	p.fleet.Add(server, p.servers.Size(kind), -1)
}

func (p *pabfd) Interval() float64 { return p.interval }

func (p *pabfd) Tick() {
	if !p.changed {
		return
	}
	p.changed = false
	p.taken = p.taken[:0]
	for _, job := range p.jobs {
		if job.size != packing.TooBig {
			p.taken = append(p.taken, job)
		}
	}
	slices.SortFunc(p.taken, func(a, b seat) int { return cmp.Or(compareSeats(a, b), cmp.Compare(a.id, b.id)) })
	if p.plan() {
		p.fleet, p.trial = p.trial, p.fleet
		p.move()
	}
}

// plan places the jobs on the trial fleet, and reports whether all found room.
func (p *pabfd) plan() bool {
	p.trial.Clear()
	p.planned = p.planned[:0]
	for len(p.planned) < len(p.taken) {
		rest := p.taken[len(p.planned):]
		size := rest[0].size
		amounts := p.sizes.Amounts(size)
		server, again := p.trial.Cheapest(amounts)
		if server == sim.Lost || p.servers.Stopped() {
			return false
		}
		n := 1
		for most := packing.Copies(amounts, p.trial.Room(server), len(rest)); again && n < most && rest[n].size == size; {
			n++
		}
		p.trial.Add(server, amounts, n)
		for range n {
			p.planned = append(p.planned, seat{size: size, server: int32(server)})
		}
	}
	return true
}

// move leaves in place each job whose seat is in the plan too, and pairs off
// the other jobs with the other seats. Both lists have as many of each size.
func (p *pabfd) move() {
	slices.SortFunc(p.planned, compareSeats)
	taken, planned := p.taken, p.planned
	leaving, vacant := taken[:0], planned[:0]
	for len(taken) > 0 && len(planned) > 0 {
		switch compareSeats(taken[0], planned[0]) {
		case -1:
			leaving, taken = append(leaving, taken[0]), taken[1:]
		case 1:
			vacant, planned = append(vacant, planned[0]), planned[1:]
		default:
			taken, planned = taken[1:], planned[1:]
		}
	}
	leaving, vacant = append(leaving, taken...), append(vacant, planned...)
	for i, job := range leaving {
		p.jobs[job.id].server = vacant[i].server
		p.servers.Move(job.id, int(vacant[i].server))
	}
}

func (p *pabfd) Save(slot int) {
	p.savedJobs.Save(slot, p.jobs)
	*p.savedChanged.At(slot) = p.changed
}

// Restore changes the mirror only by the seats that differ. It first takes jobs off, so
// that no server is overfull meanwhile.
func (p *pabfd) Restore(slot int) {
	p.taken = append(p.taken[:0], p.jobs...)
	p.savedJobs.Restore(slot, &p.jobs)
	p.changed = p.savedChanged[slot]
	p.addToMirror(p.taken, p.jobs, -1)
	p.addToMirror(p.jobs, p.taken, 1)
}

// addToMirror adds n times each job whose seat is not among the others too. Both lists are by ID.
func (p *pabfd) addToMirror(jobs, others []seat, n int) {
	for id, job := range jobs {
		if job.size != packing.TooBig && (id >= len(others) || others[id] != job) {
			p.fleet.Add(int(job.server), p.sizes.Amounts(job.size), n)
		}
	}
}
