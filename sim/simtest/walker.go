package simtest

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/losslab/losslab/sim"
)

// walker offers jobs to a path, and keeps books of its own from the changes.
type walker struct {
	books
	path    *sim.Path
	jobs    []sim.Job
	classes int
	random  *rand.Rand
}

type books struct {
	room    []int64
	running []sim.Change // the last of each ID, which is a finish if the ID is unused
	waiting int
}

func (b books) clone() books { return books{slices.Clone(b.room), slices.Clone(b.running), b.waiting} }

func (c Case) newWalker(policy func(*sim.Servers) sim.Policy) (*walker, error) {
	path, err := sim.NewPath(c.config(policy))
	if err != nil {
		return nil, err
	}
	return &walker{
		books: books{room: slices.Clone(path.Servers().Rooms())}, path: path, jobs: c.Jobs,
		classes: int(slices.Max(c.Kinds.Class)) + 1, random: rand.New(sim.Streams{}.Source("detours", 0)),
	}, nil
}

func (w *walker) nextRandom() uint64 { return w.path.Servers().Random().Uint64() }

// wander saves the path, takes two detours with others within them, and ends where it began.
func (w *walker) wander(slot int) error {
	saved := w.clone()
	w.path.Save(slot)
	for _, future := range []sim.Future{hurry{w.path.Servers()}, nil} {
		for range w.random.IntN(detourJobs + 1) {
			if _, err := w.offer(w.otherJob()); err != nil {
				return err
			}
		}
		if slot+1 < detourSlots && w.random.IntN(3) == 0 {
			if err := w.wander(slot + 1); err != nil {
				return err
			}
		}
		w.path.Restore(slot, future)
		w.books = saved.clone()
	}
	return nil
}

// otherJob is any job of the case, moved to the present.
func (w *walker) otherJob() sim.Job {
	i := 1 + w.random.IntN(len(w.jobs)-1)
	job := w.jobs[i]
	arrival := w.path.Servers().Now() + (job.Arrival - w.jobs[i-1].Arrival)
	return sim.Job{Arrival: arrival, End: arrival + (job.End - job.Arrival), Kind: job.Kind}
}

// hurry is the future in which all that is left takes half as long.
type hurry struct{ servers *sim.Servers }

func (h hurry) Ends(ends []float64) {
	for id, end := range ends {
		ends[id] = (h.servers.Now() + end) / 2
	}
}

func (hurry) Waiter(job sim.Job, patience float64) (sim.Job, float64) {
	job.End = (job.Arrival + job.End) / 2
	return job, patience / 2
}

func (w *walker) lost() (jobs int) {
	for class := range w.classes {
		jobs += int(w.path.Lost(class))
	}
	return jobs
}

func (w *walker) offer(job sim.Job) ([]sim.Change, error) {
	lost := w.lost()
	changes, err := w.path.Offer(job)
	if err != nil {
		return nil, fmt.Errorf("on a path that is saved and restored: %w", err)
	}
	w.waiting += 1 - (w.lost() - lost)
	for _, change := range changes {
		if err := w.enter(change); err != nil {
			return nil, err
		}
	}
	if !slices.Equal(w.room, w.path.Servers().Rooms()) || w.waiting != w.path.Waiting() {
		return nil, fmt.Errorf("at time %g a path has the room %v and %d jobs waiting, but its changes and losses leave %v and %d",
			job.Arrival, w.path.Servers().Rooms(), w.path.Waiting(), w.room, w.waiting)
	}
	return changes, nil
}

func (w *walker) enter(change sim.Change) error {
	if int(change.ID) == len(w.running) {
		w.running = append(w.running, sim.Change{To: -1})
	}
	if last := w.running[change.ID]; last.To != change.From || last.To >= 0 && last.Kind != change.Kind {
		return fmt.Errorf("a path made the change %+v after %+v", change, last)
	}
	w.running[change.ID] = change
	if change.From < 0 {
		w.waiting--
	}
	size := w.path.Servers().Size(change.Kind)
	for r, need := range size {
		if change.From >= 0 {
			w.room[int(change.From)*len(size)+r] += need
		}
		if change.To >= 0 {
			w.room[int(change.To)*len(size)+r] -= need
		}
	}
	return nil
}
