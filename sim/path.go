package sim

import (
	"errors"
	"fmt"
	"math"
)

// Rewinder is a policy that can go back to an earlier state, and so can run on a
// [Path]. It promises not to decide by [Job.End], since a [Future] draws that again.
//
// Random streams are not rewound. So a policy whose only state is an index that
// [Watcher.RoomChanged] keeps up to date has two empty methods.
type Rewinder interface {
	// Save keeps a copy of the policy's state, in place of what the slot held.
	// Slots are small numbers from 0.
	Save(slot int)
	// Restore goes back to the state in a slot, and leaves the slot as it is. The
	// servers are back already, each job has its old [JobID], and a [Watcher] has
	// been told of each server whose room or number of jobs had changed.
	Restore(slot int)
}

// ErrNoRewind is wrapped by the error of a system that cannot run as a [Path].
var ErrNoRewind = errors.New("the system cannot go back to an earlier state")

// Path is a system that is given its jobs one at a time, and can go back to a state
// that it was in. It runs the event loop of a [System], and tallies only the losses.
// Simultaneous departures leave in order of [JobID]. It is not safe for concurrent use.
type Path struct {
	y        *System
	policy   Rewinder
	journal  journal
	slots    []snapshot
	deferred deferred
}

// Change is the start, move or finish of a job.
type Change struct {
	Time float64
	ID   JobID
	// From and To are servers. From is -1 for a start, and To is -1 for a finish.
	Kind, From, To int32
}

// NewPath returns an empty path at time 0. It ignores the Source, Utility, PerServer,
// Head and Waits of the Config. Its error wraps [ErrNoRewind] if the policy is no
// [Rewinder], or the queue has [EasyBackfill].
func NewPath(c Config) (*Path, error) {
	c.Source, c.Utility, c.PerServer, c.Head, c.Waits = noJobs{}, nil, false, 0, nil
	y, err := New(c)
	if err != nil {
		return nil, err
	}
	policy, ok := y.policy.(Rewinder)
	switch {
	case !ok:
		return nil, fmt.Errorf("%w: its policy is no sim.Rewinder", ErrNoRewind)
	case c.Queue != nil && c.Queue.Backfill == EasyBackfill:
		return nil, fmt.Errorf("%w: easy backfilling plans by the times at which jobs will end", ErrNoRewind)
	}
	p := &Path{y: y, policy: policy, journal: journal{y: y, policy: y.migrator}}
	// The stages are set up by now, so they still go by whether the policy itself moves jobs.
	y.migrator, y.moved, y.bare = &p.journal, p.journal.move, false
	y.meter, y.departures.preview = nil, nil
	y.servers.jobs, y.plain = nil, y.servers.resources == 1
	return p, nil
}

type noJobs struct{}

func (noJobs) Next([]Job) int { return 0 }

// Servers is the fleet as it stands.
func (p *Path) Servers() *Servers { return &p.y.servers }

// Waiting is the number of jobs in the [Queue].
func (p *Path) Waiting() int { return p.y.Waiting() }

// FirstWait is how long the job at the front of the [Queue] has waited, or of several
// queues the longest such time. It is 0 if no job waits.
func (p *Path) FirstWait() (longest float64) {
	if p.Waiting() == 0 || p.y.queue == nil {
		return 0
	}
	for _, l := range p.y.queue.lines {
		if l.waiting > 0 {
			longest = max(longest, p.y.now-l.first().job.Arrival)
		}
	}
	return longest
}

// Lost is the number of jobs of a class that were refused or gave up since [NewPath].
// [Path.Restore] does not take it back.
func (p *Path) Lost(class int) int64 {
	if class >= len(p.y.tally.Classes) {
		return 0
	}
	return p.y.tally.Classes[class].Lost
}

// Offer handles all that is due up to a job's arrival, and then the arrival. It returns
// the changes in order, in a slice that is valid until the next call.
//
// After an error the path cannot go on. The error wraps [ErrNoRewind] if the policy
// has put the job in a queue of its own.
func (p *Path) Offer(job Job) ([]Change, error) {
	y := p.y
	jobs := y.arrivals.block[:1]
	jobs[0], p.journal.changes = job, p.journal.changes[:0]
	y.arrivals.taken++
	switch valid, _ := inOrder(jobs, y.now, uint32(y.arrivals.kinds)); {
	case y.err != nil:
	case valid == 0:
		y.fail(fmt.Errorf("job %d %w", y.arrivals.taken, y.arrivals.fault(job, y.now)))
	case job.Arrival > math.MaxFloat64:
		y.fail(clockOverflow(y.arrivals.taken - 1))
	default:
		p.deferred.reach(y, job.Arrival)
		y.fail(y.ticker.reaches(job.Arrival, y.arrivals.taken))
	}
	switch {
	case y.err != nil:
	case y.staged:
		y.offerStaged(jobs)
	default:
		y.offer(jobs)
	}
	if y.queue == nil && y.waiting.value > 0 {
		y.fail(fmt.Errorf("%w: its policy keeps a queue of its own", ErrNoRewind))
	}
	if y.departures.size()+y.Waiting() > y.maxPresent {
		y.audit()
	}
	if y.err != nil {
		return nil, y.err
	}
	return p.journal.changes, nil
}

// journal lists the changes. To give every job an ID, it stands in as the system's
// [Migrator], before the policy if that is one.
type journal struct {
	y       *System
	policy  Migrator
	changes []Change
}

func (j *journal) Started(id JobID, kind int32, server int) {
	j.move(id, kind, gone, server)
	if j.policy != nil {
		j.policy.Started(id, kind, server)
	}
}

func (j *journal) Finished(id JobID, kind int32, server int) {
	j.move(id, kind, server, gone)
	if j.policy != nil {
		j.policy.Finished(id, kind, server)
	}
}

func (j *journal) move(id JobID, kind int32, from, to int) {
	// Filled in place, since to copy a struct that was just written field by field stalls the processor.
	j.changes = append(j.changes, Change{})
	c := &j.changes[len(j.changes)-1]
	c.Time, c.ID, c.Kind, c.From, c.To = j.y.now, id, kind, int32(from), int32(to)
}
