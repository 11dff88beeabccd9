package sim_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/losslab/losslab/policies"
	"github.com/losslab/losslab/sim"
	"github.com/losslab/losslab/workloads"
)

func newPath(t *testing.T, config sim.Config) *sim.Path {
	t.Helper()
	path, err := sim.NewPath(config)
	if err != nil {
		t.Fatal(err)
	}
	return path
}

func offer(t *testing.T, path *sim.Path, jobs ...sim.Job) (all []sim.Change) {
	t.Helper()
	for _, job := range jobs {
		changes, err := path.Offer(job)
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, changes...)
	}
	return all
}

func wantChanges(t *testing.T, got []sim.Change, want ...sim.Change) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("got the changes %+v, want %+v", got, want)
	}
}

func starts(time float64, id sim.JobID, server int32) sim.Change {
	return sim.Change{Time: time, ID: id, From: -1, To: server}
}

func finishes(time float64, id sim.JobID, server int32) sim.Change {
	return sim.Change{Time: time, ID: id, From: server, To: -1}
}

// future leaves alone what it has no function for.
type future struct {
	ends   func([]float64)
	waiter func(sim.Job, float64) (sim.Job, float64)
}

func (f future) Ends(ends []float64) {
	if f.ends != nil {
		f.ends(ends)
	}
}

func (f future) Waiter(job sim.Job, patience float64) (sim.Job, float64) {
	if f.waiter != nil {
		return f.waiter(job, patience)
	}
	return job, patience
}

func TestAPathListsStartsMovesAndFinishes(t *testing.T) {
	config := slots(2, 1)
	config.Source, config.Policy = nil, policies.FFD
	path := newPath(t, config)
	wantChanges(t, offer(t, path, job(0, 3), job(1, 9), job(2, 9)), starts(0, 0, 0), starts(1, 1, 1))
	wantChanges(t, offer(t, path, job(4, 9)), finishes(3, 0, 0), sim.Change{Time: 3, ID: 1, From: 1, To: 0}, starts(4, 0, 1))
	if path.Lost(0) != 1 || path.Lost(1) != 0 {
		t.Errorf("lost %d and %d jobs, want 1 and 0", path.Lost(0), path.Lost(1))
	}
}

func TestAFutureChangesTheEndsAndNotTheSlot(t *testing.T) {
	path := newPath(t, slots(3, 1))
	offer(t, path, job(0, 1), job(0, 8), job(0, forever), job(2, 2), job(2, 2), job(2, 2.5), job(2, 9))
	path.Save(0)
	path.Restore(0, future{ends: func(ends []float64) {
		if want := []float64{2.5, 8, forever}; !slices.Equal(ends, want) {
			t.Errorf("the future was shown %v, want %v", ends, want)
		}
		copy(ends, []float64{forever, 4, 2})
	}})
	path.Save(1)
	redrawn := []sim.Change{finishes(2, 2, 2), finishes(4, 1, 1), starts(1e6, 1, 1)}
	wantChanges(t, offer(t, path, job(1e6, 2e6)), redrawn...)
	path.Restore(1, nil)
	wantChanges(t, offer(t, path, job(1e6, 2e6)), redrawn...)
	path.Restore(0, nil)
	wantChanges(t, offer(t, path, job(9, 10)), finishes(2.5, 0, 0), finishes(8, 1, 1), starts(9, 1, 0))
	if path.Lost(0) != 1 {
		t.Errorf("lost %d jobs, want 1", path.Lost(0))
	}
}

func TestAnUnusedIDMeansNothingToAFuture(t *testing.T) {
	path := newPath(t, slots(2, 1))
	offer(t, path, job(0, 1), job(0, 1), job(2, 9))
	path.Save(0)
	path.Restore(0, future{ends: func(ends []float64) { copy(ends, []float64{math.NaN(), 3}) }})
	wantChanges(t, offer(t, path, job(4, 9)), finishes(3, 1, 0), starts(4, 1, 0))
}

func TestAFutureChangesTheWaitingJobs(t *testing.T) {
	for order, want := range map[sim.Order][]sim.Change{
		sim.ByArrival:     {starts(10, 0, 0), finishes(17, 0, 0), starts(17, 0, 0), finishes(22, 0, 0)},
		sim.ShortestFirst: {starts(10, 0, 0), finishes(15, 0, 0), starts(15, 0, 0), finishes(22, 0, 0)},
	} {
		path := newPath(t, queued(slots(1, 1), sim.Queue{Order: order, Patience: []func() float64{func() float64 { return 4 }}}))
		offer(t, path, job(0, 10), job(1, 2), job(2, 4), job(3, 6))
		path.Save(0)
		var shown []float64
		path.Restore(0, future{waiter: func(waiting sim.Job, patience float64) (sim.Job, float64) {
			shown = append(shown, waiting.Arrival, waiting.End, patience)
			// The durations become 7, 6 and 5, and the second job gives up just too soon.
			return job(waiting.Arrival, 8), []float64{forever, 6.5, 14}[int(waiting.Arrival)-1]
		}})
		if want := []float64{1, 2, 2, 2, 4, 3, 3, 6, 4}; !slices.Equal(shown, want) {
			t.Errorf("the future was shown %v, want %v", shown, want)
		}
		wantChanges(t, offer(t, path, job(30, 31))[1:5], want...)
		lost := path.Lost(0)
		path.Restore(0, nil)
		wantChanges(t, offer(t, path, job(30, 31)), finishes(10, 0, 0), starts(30, 0, 0))
		if lost != 1 || path.Lost(0) != 4 {
			t.Errorf("lost %d and then %d jobs, want 1 and 4", lost, path.Lost(0))
		}
	}
}

type stateless struct{ sim.Policy }

func (stateless) Save(int)    {}
func (stateless) Restore(int) {}

// jobCounter is first fit with a copy of the number of jobs on each server, from when it is given one.
type jobCounter struct {
	stateless
	servers *sim.Servers
	jobs    []int
}

func (c *jobCounter) RoomChanged(server int) {
	if c.Policy.(sim.Watcher).RoomChanged(server); c.jobs != nil {
		c.jobs[server] = c.servers.Jobs(server)
	}
}

func TestAWatcherHearsOfOtherJobsThatLeaveTheSameRoom(t *testing.T) {
	var counter *jobCounter
	power := &sim.Power{Idle: 1}
	path := newPath(t, sim.Config{
		Groups: []sim.Group{{Count: 2, Capacity: []int64{2}, Power: power}}, Kinds: sim.Kinds{Class: []int32{0, 0}, Sizes: []int64{1, 2}},
		Policy: func(s *sim.Servers) sim.Policy {
			counter = &jobCounter{stateless: stateless{policies.FirstFit(s)}, servers: s}
			return counter
		},
	})
	offer(t, path, job(0, 1), job(0, 1), job(0, 1e9))
	path.Save(0) // before the jobs are counted
	path.Restore(0, nil)
	counter.jobs = []int{path.Servers().Jobs(0), path.Servers().Jobs(1)}
	offer(t, path, sim.Job{Arrival: 2, End: 3, Kind: 1})
	path.Save(1)
	for slot, want := range [][]int{{2, 1}, {1, 1}} {
		if path.Restore(slot, nil); !slices.Equal(counter.jobs, want) {
			t.Errorf("slot %d: the watcher has %v jobs, want %v", slot, counter.jobs, want)
		}
	}
	if path.Servers().Groups()[0].Power != power {
		t.Error("the policy is not shown the power")
	}
}

func TestSystemsThatCannotRewind(t *testing.T) {
	with := func(policy func(*sim.Servers) sim.Policy) sim.Config {
		config := slots(2, 1)
		config.Policy = policy
		return config
	}
	for name, config := range map[string]sim.Config{
		"no Rewinder":      with(choosy),
		"shifted-n":        with(policies.ShiftedN{AlwaysOn: 1, Threshold: 2}.New),
		"shifted-n all on": with(policies.ShiftedN{AlwaysOn: 2, Buffer: 1}.New),
		"easy":             queued(slots(2, 1), sim.Queue{Backfill: sim.EasyBackfill}),
	} {
		if _, err := sim.NewPath(config); !errors.Is(err, sim.ErrNoRewind) {
			t.Errorf("%s: got error %v", name, err)
		}
	}
	path := newPath(t, with(func(*sim.Servers) sim.Policy { return stateless{placeFunc(func(sim.Job) int { return sim.Queued })} }))
	if _, err := path.Offer(job(0, 1)); !errors.Is(err, sim.ErrNoRewind) {
		t.Errorf("a queue of its own: got error %v", err)
	}
	if _, err := sim.NewPath(slots(0, 1)); err == nil || errors.Is(err, sim.ErrNoRewind) {
		t.Errorf("no servers: got error %v", err)
	}
}

func TestFaultsOnAPathAreErrors(t *testing.T) {
	ending := func(end float64) func(*sim.Path) {
		return func(p *sim.Path) { p.Restore(1, future{ends: func(ends []float64) { ends[0] = end }}) }
	}
	waiting := func(end, patience float64) func(*sim.Path) {
		return func(p *sim.Path) {
			p.Restore(1, future{waiter: func(j sim.Job, _ float64) (sim.Job, float64) { return job(j.Arrival, end), patience }})
		}
	}
	offering := func(job sim.Job) func(*sim.Path) { return func(p *sim.Path) { _, _ = p.Offer(job) } }
	for want, fault := range map[string]func(*sim.Path){
		"nothing was saved in slot 0":    func(p *sim.Path) { p.Restore(0, nil) },
		"nothing was saved in slot 2":    func(p *sim.Path) { p.Restore(2, nil) },
		"no slot -1":                     func(p *sim.Path) { p.Save(-1) },
		"ends job 0 at time 1,":          ending(1),
		"ends job 0 at time NaN":         ending(math.NaN()),
		"the duration -1 ":               waiting(1, 1),
		"the patience NaN":               waiting(3, math.NaN()),
		"job 3 arrives at time 1, when":  offering(job(1, 5)),
		"arrives at time 3 and ends at ": offering(job(3, 2)),
		"is of kind 1":                   offering(sim.Job{Arrival: 3, End: 4, Kind: 1}),
		"the clock overflowed":           offering(job(forever, forever)),
	} {
		path := newPath(t, queued(slots(1, 1), sim.Queue{}))
		offer(t, path, job(0, 9), job(2, 9))
		path.Save(1)
		fault(path)
		if _, err := path.Offer(job(5, 6)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got error %v, want one with %q", err, want)
		}
	}
}

// moody refuses every fifth time, so it notices if it is asked more or less often.
type moody struct {
	sim.Policy
	calls int
	saved [3]int
}

func (m *moody) Place(job sim.Job) int {
	if m.calls++; m.calls%5 == 0 {
		return sim.Lost
	}
	return m.Policy.Place(job)
}

func (m *moody) Save(slot int)    { m.saved[slot] = m.calls }
func (m *moody) Restore(slot int) { m.calls = m.saved[slot] }

type rewindingInTurn struct {
	inTurn
	saved [3]int
}

func (r *rewindingInTurn) Save(slot int)    { r.saved[slot] = r.jobs }
func (r *rewindingInTurn) Restore(slot int) { r.jobs = r.saved[slot] }

// queueWalk offers the jobs of a random queue, each with its own patience.
type queueWalk struct {
	*sim.Path
	patience float64
}

func newQueueWalk(t *testing.T, config sim.Config) *queueWalk {
	t.Helper()
	w, queue := &queueWalk{}, *config.Queue
	queue.Patience = slices.Repeat([]func() float64{func() float64 { return w.patience }}, 3)
	config.Queue = &queue
	w.Path = newPath(t, config)
	return w
}

func (w *queueWalk) offer(t *testing.T, j *plainJob, arrival float64) []sim.Change {
	t.Helper()
	w.patience = j.patience
	return offer(t, w.Path, sim.Job{Arrival: arrival, End: arrival + j.End - j.Arrival, Kind: j.Kind})
}

// wander takes detours through any of the jobs, and ends where it began.
func (w *queueWalk) wander(t *testing.T, slot int, jobs []*plainJob, random *rand.Rand) {
	t.Helper()
	w.Save(slot)
	for range 2 {
		for range random.IntN(6) {
			w.offer(t, pick(random, jobs...), w.Servers().Now()+float64(random.IntN(3)))
		}
		if slot < 2 && random.IntN(3) == 0 {
			w.wander(t, slot+1, jobs, random)
		}
		w.Restore(slot, pick[sim.Future](random, nil, future{}))
	}
}

func TestAPathWithAnyQueueDoesWhatASystemDoes(t *testing.T) {
	for seed := range uint64(600) {
		random := rand.New(rand.NewPCG(seed, 3))
		config, plain := randomQueue(random)
		switch plain.policy {
		case "choosy":
			config.Policy = func(s *sim.Servers) sim.Policy { return &moody{Policy: choosy(s)} }
		case "in turn":
			config.Policy = func(s *sim.Servers) sim.Policy {
				return &rewindingInTurn{inTurn: inTurn{placeFunc: choosy(s).Place, servers: s.Len()}}
			}
		}
		jobs := plain.jobs
		config.Queue.Backfill = min(config.Queue.Backfill, sim.AnyBackfill)
		config.Queue.Estimate = pick(random, nil, func(number int64) float64 { return jobs[int(number)%len(jobs)].estimate })
		// A system also settles what is due at its last arrival, so that job comes alone and fits nowhere.
		last, kinds := jobs[len(jobs)-1], &config.Kinds
		last.Job = sim.Job{Arrival: last.Arrival + 0.25, End: forever, Kind: int32(len(kinds.Class))}
		kinds.Class, kinds.Sizes = append(kinds.Class, 0), append(kinds.Sizes, slices.Repeat([]int64{99}, len(last.size))...)

		straight, wandering := newQueueWalk(t, config), newQueueWalk(t, config)
		var offered []sim.Job
		for _, j := range jobs {
			if offered = append(offered, j.Job); random.IntN(4) == 0 {
				wandering.wander(t, 0, jobs, random)
			}
			wantChanges(t, wandering.offer(t, j, j.Arrival), straight.offer(t, j, j.Arrival)...)
			if t.Failed() || wandering.Waiting() != straight.Waiting() {
				t.Fatalf("seed %d: at time %g, %d jobs wait and %d should", seed, j.Arrival, wandering.Waiting(), straight.Waiting())
			}
		}

		var servers *sim.Servers
		policy := config.Policy
		config.Source, config.Policy = workloads.Replay(offered), func(s *sim.Servers) sim.Policy { servers = s; return policy(s) }
		system := build(t, config)
		for class, want := range run(t, system, sim.Limit{}).Classes {
			if straight.Lost(class) != want.Lost || straight.Waiting() != system.Waiting() || !slices.Equal(straight.Servers().Rooms(), servers.Rooms()) {
				t.Fatalf("seed %d: a path lost %d jobs of class %d and left the room %v; a system %d and %v",
					seed, straight.Lost(class), class, straight.Servers().Rooms(), want.Lost, servers.Rooms())
			}
		}
	}
}

func TestARetrialAllocatesNothing(t *testing.T) {
	for _, policy := range []func(*sim.Servers) sim.Policy{policies.FirstFit, policies.FFD, policies.PABFD{Interval: 2}.New} {
		config := queued(slots(2, 2), sim.Queue{Backfill: sim.AnyBackfill, Patience: []func() float64{func() float64 { return 9 }}})
		config.Policy = policy
		path := newPath(t, config)
		offer(t, path, slices.Repeat([]sim.Job{job(0, 3)}, 7)...)
		path.Save(0)
		var same sim.Future = future{}
		if n := testing.AllocsPerRun(10, func() {
			path.Restore(0, same)
			for arrival := range 8 {
				_, _ = path.Offer(job(float64(arrival), 9))
				path.Save(1)
			}
		}); n > 0 {
			t.Errorf("a retrial made %g allocations", n)
		}
	}
}

func TestFirstWaitIsThatOfTheJobAtTheFront(t *testing.T) {
	for _, backfill := range []sim.Backfill{sim.NoBackfill, sim.AnyBackfill} {
		path := newPath(t, sim.Config{
			Groups: []sim.Group{{Count: 1, Capacity: []int64{1}}}, Kinds: sim.Kinds{Class: []int32{0}, Sizes: []int64{1}},
			Policy: policies.FirstFit, Queue: &sim.Queue{Backfill: backfill},
		})
		// Each job takes 5, so the second starts at 5.
		for _, step := range []struct{ arrival, want float64 }{{0, 0}, {1, 0}, {3, 2}, {7, 4}, {30, 0}} {
			if offer(t, path, sim.Job{Arrival: step.arrival, End: step.arrival + 5}); path.FirstWait() != step.want {
				t.Errorf("at time %g the first job has waited %g, want %g", step.arrival, path.FirstWait(), step.want)
			}
		}
	}
}
