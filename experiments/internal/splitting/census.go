package splitting

import (
	"math"
	"slices"

	"github.com/losslab/losslab/experiments/internal/redraw"
	"github.com/losslab/losslab/sim"
)

// census lists the running jobs with their starts. From those it keeps the scores of the
// outlooks, and draws new ends.
type census struct {
	cohorts []cohort
	// place is where each job stands in its cohort, by its ID.
	place []int32
	saved [][]roll
	drawn []float64
}

// cohort is the running jobs of one class.
type cohort struct {
	roll
	*ageBands
	service *redraw.Times
	// shared says that the jobs of a batch have one service time.
	shared bool
}

// roll lists jobs in order of their starts.
type roll struct {
	starts []float64
	ids    []sim.JobID // or gone, until the list is next compacted
	live   int
	// older counts the entries that have passed each edge of the bands, and
	// nextBirthday is when the next one will.
	older        [mostBands - 1]int32
	nextBirthday float64
}

const gone = -1

func (c *census) add(class int32, id sim.JobID, start float64, s *scores) {
	k := &c.cohorts[class]
	if len(k.ids) > 2*k.live+64 {
		c.compact(k)
	}
	for int(id) >= len(c.place) {
		c.place = append(c.place, 0)
	}
	c.place[id] = int32(len(k.ids))
	k.starts, k.ids, k.live = append(k.starts, start), append(k.ids, id), k.live+1
	if len(k.edges) > 0 {
		k.nextBirthday = min(k.nextBirthday, start+k.edges[0])
	}
	s.add(k.worth[0], 1)
}

func (c *census) remove(class int32, id sim.JobID, s *scores) {
	k, place, band := &c.cohorts[class], c.place[id], 0
	for band < len(k.edges) && place < k.older[band] {
		band++
	}
	k.ids[place] = gone
	k.live--
	s.add(k.worth[band], -1)
}

// age moves the jobs into the bands of their present ages.
func (c *census) age(now float64, s *scores) {
	for i := range c.cohorts {
		if k := &c.cohorts[i]; k.nextBirthday <= now {
			k.age(now, s)
		}
	}
}

func (k *cohort) age(now float64, s *scores) {
	k.nextBirthday = math.Inf(1)
	for band, edge := range k.edges {
		next, moved := int(k.older[band]), int64(0)
		for ; next < len(k.ids); next++ {
			if k.ids[next] == gone {
				continue
			}
			if birthday := k.starts[next] + edge; birthday > now {
				k.nextBirthday = min(k.nextBirthday, birthday)
				break
			}
			moved++
		}
		if k.older[band] = int32(next); moved > 0 {
			s.add(k.worth[band], -moved)
			s.add(k.worth[band+1], moved)
		}
	}
}

// compact drops the entries of the jobs that have left.
func (c *census) compact(k *cohort) {
	kept, band := int32(0), len(k.edges)-1
	for i, id := range k.ids {
		for ; band >= 0 && int(k.older[band]) == i; band-- {
			k.older[band] = kept
		}
		if id != gone {
			k.starts[kept], k.ids[kept], c.place[id] = k.starts[i], id, kept
			kept++
		}
	}
	for ; band >= 0; band-- {
		k.older[band] = kept
	}
	k.starts, k.ids = k.starts[:kept], k.ids[:kept]
}

func (r *roll) copyFrom(other *roll) {
	r.starts, r.ids = append(r.starts[:0], other.starts...), append(r.ids[:0], other.ids...)
	r.live, r.older, r.nextBirthday = other.live, other.older, other.nextBirthday
}

func (c *census) save(slot int) {
	for slot >= len(c.saved) {
		c.saved = append(c.saved, make([]roll, len(c.cohorts)))
	}
	for i := range c.cohorts {
		c.compact(&c.cohorts[i])
		c.saved[slot][i].copyFrom(&c.cohorts[i].roll)
	}
}

// restore returns the number of jobs that then run.
func (c *census) restore(slot int) (running int) {
	for i := range c.cohorts {
		k := &c.cohorts[i]
		k.copyFrom(&c.saved[slot][i])
		for place, id := range k.ids {
			c.place[id] = int32(place)
		}
		running += k.live
	}
	return running
}

// drawEnds gives each job of a class a new end, given that it has lasted until now. The
// jobs of a batch that shares its service get one end, but keep theirs if more may come.
func (c *census) drawEnds(class int, now float64, batchGoesOn bool, ends []float64) {
	k := &c.cohorts[class]
	if k.service.Fixed() {
		return
	}
	ids := k.ids
	for batchGoesOn && len(ids) > 0 && k.starts[len(ids)-1] == now {
		ids = ids[:len(ids)-1]
	}
	c.drawn = slices.Grow(c.drawn[:0], len(ids))[:len(ids)]
	k.service.Ends(now, k.starts[:len(ids)], c.drawn)
	for i := 1; k.shared && i < len(ids); i++ {
		if k.starts[i] == k.starts[i-1] && ends[ids[i]] == ends[ids[i-1]] {
			c.drawn[i] = c.drawn[i-1]
		}
	}
	for i, id := range ids {
		// A job of no length is still here just after it started. Whether a job is one stays as it was.
		if ends[id] > now && c.drawn[i] > now {
			ends[id] = c.drawn[i]
		}
	}
}
