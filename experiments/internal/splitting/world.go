package splitting

import (
	"math"

	"github.com/losslab/losslab/experiments/internal/redraw"
	"github.com/losslab/losslab/sim"
	"github.com/losslab/losslab/workloads"
)

// world is the engine with its workload and its scores. It can go back to an earlier
// state, and on from there into another future.
type world struct {
	path     *sim.Path
	streams  sim.Streams
	arrivals *redraw.Arrivals
	// patience holds nil for a class that never gives up.
	patience []*redraw.Times
	census   census
	gauges   []*gauge
	signs    []sign
	// outlooks is how many there are.
	outlooks int

	moment
	saved []moment
}

type moment struct {
	now    float64
	scores scores
}

// newWorld returns an empty world, whose scores lead to the losses of a class.
func newWorld(s *System, i *importance, class, number int) (*world, error) {
	config, err := s.Config(number)
	if err != nil {
		return nil, err
	}
	path, err := sim.NewPath(config)
	if err != nil {
		return nil, err
	}
	w := &world{path: path, streams: config.Streams, signs: i.signs, outlooks: len(i.outlooks.depths), patience: make([]*redraw.Times, len(s.Classes))}
	for _, v := range i.views {
		w.gauges = append(w.gauges, newGauge(s, path, class, v))
	}
	classes := make([]workloads.Class, len(s.Classes))
	for c, class := range s.Classes {
		classes[c] = class.Class
		batched, _ := class.Arrivals.(workloads.Batched)
		w.census.cohorts = append(w.census.cohorts, cohort{
			roll: roll{nextBirthday: math.Inf(1)}, ageBands: &i.classes[c], shared: batched.SharedService,
			service: redraw.NewTimes(class.Service, config.Streams.Source("later service", c)),
		})
		if class.Patience != nil {
			w.patience[c] = redraw.NewTimes(class.Patience, config.Streams.Source("later patience", c))
		}
	}
	w.arrivals = redraw.NewArrivals(classes, config.Streams)
	w.rescore()
	return w, nil
}

// offer takes the world to just after an arrival. A job that starts at once has by then run for some age.
func (w *world) offer(job sim.Job, age float64) error {
	changes, err := w.path.Offer(job)
	for i := range changes {
		change := &changes[i]
		for _, g := range w.gauges {
			g.note(change)
		}
		switch {
		case change.From < 0:
			w.census.add(change.Kind, change.ID, change.Time-age, &w.scores)
		case change.To < 0:
			w.census.remove(change.Kind, change.ID, &w.scores)
		}
	}
	w.now = job.Arrival
	w.census.age(w.now, &w.scores)
	w.rescore()
	return err
}

// rescore sets the scores that the census does not keep.
func (w *world) rescore() {
	w.scores[0] = w.gauges[0].score()
	for v := 1; v < len(w.gauges); v++ {
		w.scores[w.outlooks+v] = w.gauges[v].score()
	}
	for i, score := range w.signs {
		w.scores[w.outlooks+len(w.gauges)+i] = score(w)
	}
}

func (w *world) save(slot int) {
	w.saved = append(w.saved[:slot], w.moment)
	w.path.Save(slot)
	w.arrivals.Save(slot)
	w.census.save(slot)
	for _, g := range w.gauges {
		g.save(slot)
	}
}

// restore returns the number of jobs that it had to put back.
func (w *world) restore(slot int) int {
	w.moment = w.saved[slot]
	w.arrivals.Restore(slot)
	for _, g := range w.gauges {
		g.restore(slot)
	}
	running := w.census.restore(slot)
	w.path.Restore(slot, w)
	return running + w.path.Waiting()
}

// Ends implements [sim.Future].
func (w *world) Ends(ends []float64) {
	for class := range w.census.cohorts {
		w.census.drawEnds(class, w.now, w.census.cohorts[class].shared && w.arrivals.Sharing(class), ends)
	}
}

// Waiter implements [sim.Future].
func (w *world) Waiter(job sim.Job, patience float64) (sim.Job, float64) {
	if k := &w.census.cohorts[job.Kind]; !k.service.Fixed() {
		job.End = job.Arrival + k.service.Draw()
	}
	if times := w.patience[job.Kind]; times != nil && !times.Fixed() && patience > 0 {
		waited := w.now - job.Arrival
		patience = times.Beyond(waited) - waited
	}
	return job, patience
}
