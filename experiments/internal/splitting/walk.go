package splitting

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"
)

// course is what all the main paths of one round have in common.
type course struct {
	*System
	importance importance
	// class is the one whose losses the levels lead to.
	class  int
	ladder ladder
	// A path settles for warmup, gives its copies as long to climb, and is then measured for length.
	warmup, length float64
	// pathWork is the mean work of a main path and its copies, in the last round.
	pathWork float64
	// surveying asks for [trail.tails].
	surveying bool
}

// trail is what one main path and its copies saw.
type trail struct {
	// blocking is the path's estimate for each class.
	blocking []float64
	// losses counts those of the course's class, whatever their weights.
	losses int64
	// tails has the distribution of each score.
	tails []histogram
	top   topLevel
}

// topLevel is what happened at the highest level, whatever the weights.
type topLevel struct {
	// entries counts the paths that came to it, and arrivals those that they met there.
	entries, arrivals float64
	// climbs adds up, for each of those arrivals, the time that the upper half of the levels took.
	climbs float64
}

// purse is the work that a round may do, counted in jobs. Whether the round
// overdraws it does not depend on the order of its paths.
type purse struct {
	spent    atomic.Int64
	most     int64
	progress func(jobs int64)
}

const (
	// restoredPerJob is about how many jobs can be put back in the time of one arrival.
	restoredPerJob = 8
	// payEvery is the work between two looks at the purse and the context.
	payEvery = 1 << 14
)

// walker follows one main path and its copies by RESTART. A path that reaches a level is
// split, and each copy bears its share of the weight. The copies end when they fall back,
// and the path that was split goes on with the weight of all. So the copies of a level
// add up to one path in the mean, wherever the levels lie.
type walker struct {
	*course
	*world
	trail
	ctx   context.Context
	purse *purse
	// begin and end are the times of the measured part.
	begin, end float64
	// lost is the engine's count for each class, as far as it has been tallied.
	lost []int64
	// weights holds the weight of the present path at each level up to its own.
	weights []float64
	// halfway is when the present path came to the middle level.
	halfway float64
	// workThen is the work by the time that the main path last left level 0.
	workThen int64
	// usualWork is that of a whole path.
	usualWork float64
	// work counts jobs, of which the purse has been told up to paid.
	work, paid int64
	err        error
}

// walk runs the main path of a number.
func (c *course) walk(ctx context.Context, number int, p *purse) (trail, error) {
	world, err := newWorld(c.System, &c.importance, c.class, number)
	if err != nil {
		return trail{}, err
	}
	random := rand.New(world.streams.Source("start", 0))
	// Evenly spaced arrivals would otherwise be at the same point of their gap in every path.
	begin := 2*c.warmup + random.Float64()*c.longestGap()
	w := &walker{course: c, world: world, ctx: ctx, purse: p, begin: begin, end: begin + c.length}
	w.blocking, w.lost = make([]float64, len(c.Classes)), make([]int64, len(c.Classes))
	w.usualWork = max(c.pathWork, c.rate()*w.end)
	w.weights = slices.Repeat([]float64{1}, len(c.ladder.marks))
	for i := 0; c.surveying && i <= len(c.importance.depths()); i++ {
		w.tails = append(w.tails, histogram{origin: w.scores[i]})
	}
	if w.err = w.fill(c.System, random); w.err == nil {
		w.follow(0, 0)
		w.pay()
	}
	for class := range w.blocking {
		if rate := c.Classes[class].Rate; rate > 0 {
			w.blocking[class] /= rate * c.length
		}
	}
	return w.trail, w.err
}

// follow runs a path until it falls below the level at which it was born, or the time is up.
func (w *walker) follow(born, slot int) {
	for level := born; w.err == nil; {
		if level < w.ladder.top() && w.scores.reach(w.ladder.marks[level+1]) && w.now >= w.warmup {
			level++
			w.split(level, slot)
			continue
		}
		job := w.arrivals.Next()
		if job.Arrival >= w.end {
			return
		}
		w.err = w.offer(job, 0)
		w.tally(job.Kind, level)
		if w.work++; w.work-w.paid >= payEvery {
			w.pay()
		}
		for ; level > 0 && !w.scores.reach(w.ladder.marks[level-1]); level-- {
			if level == born {
				return
			}
		}
	}
}

// split runs the copies that are born at a level, and leaves the world as it was, but for its future.
func (w *walker) split(level, slot int) {
	if level == 1 {
		w.workThen = w.work
	}
	if level == (w.ladder.top()+1)/2 {
		w.halfway = w.now
	}
	if w.weights[level] = w.weights[level-1]; w.crowded(level) {
		return
	}
	if w.weights[level] /= fanout; level == w.ladder.top() && w.now >= w.begin {
		w.top.entries += fanout
	}
	w.save(slot)
	for range fanout - 1 {
		w.follow(level, slot+1)
		if w.err != nil {
			return
		}
		w.work += 1 + int64(w.restore(slot)/restoredPerJob)
	}
}

// crowded reports whether a path should pass a level without being split. A rare jump can
// set off far more copies than the levels were made for. So the further one climb goes over
// the work of a usual path, the heavier its later copies stay, and its work grows only as the root
// of what it would be. That depends on nothing in the path's own future, and so biases nothing.
func (w *walker) crowded(level int) bool {
	excess := float64(w.work-w.workThen) / w.usualWork
	return excess > fanout && w.weights[level-1]*math.Pow(fanout, float64(level)) < excess
}

// tally takes in what happened up to an arrival of a class, on a path that was at this level.
func (w *walker) tally(arrived int32, level int) {
	weight, from, to := w.weights[level], int(arrived), int(arrived)+1
	if w.now < w.begin {
		weight = 0
	}
	if w.impatient { // Others may have given up.
		from, to = 0, len(w.lost)
	}
	for class := from; class < to; class++ {
		if lost := w.path.Lost(class) - w.lost[class]; lost > 0 {
			w.lost[class] += lost
			if w.blocking[class] += weight * float64(lost); class == w.class && weight > 0 {
				w.losses += lost
			}
		}
	}
	if !w.surveying || weight == 0 {
		return
	}
	for i := range w.tails {
		w.tails[i].add(w.scores[i], weight)
	}
	if level > 0 && level == w.ladder.top() {
		w.top.arrivals, w.top.climbs = w.top.arrivals+1, w.top.climbs+w.now-w.halfway
	}
}

func (w *walker) pay() {
	if w.purse.progress != nil {
		w.purse.progress(w.work - w.paid)
	}
	spent := w.purse.spent.Add(w.work - w.paid)
	if w.paid = w.work; w.err == nil {
		w.err = w.ctx.Err()
	}
	if w.err == nil && spent > w.purse.most {
		w.err = ErrSpent
	}
}
