package sim

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// queueSnapshot is the state of a waiting room between two arrivals. The room's lists,
// heaps and trees are not copied: the jobs join it again.
type queueSnapshot struct {
	arrived  int64
	waiters  []savedWaiter // in order of arrival
	lines    []savedLine   // those in which a job waits
	backlogs []float64     // of those lines, one after another
	held     []*line
}

type savedWaiter struct {
	job                Job
	estimate, deadline float64
	number             int64
	line               *line
}

type savedLine struct {
	line *line
	full bool
}

func (s *queueSnapshot) save(q *waitingRoom) {
	s.arrived, s.held = q.arrived, append(s.held[:0], q.held...)
	s.waiters, s.lines, s.backlogs = s.waiters[:0], s.lines[:0], s.backlogs[:0]
	for i := 0; len(s.waiters) < q.y.Waiting(); i++ {
		if l := q.lines[i]; l.waiting > 0 {
			s.lines, s.backlogs = append(s.lines, savedLine{l, l.full}), append(s.backlogs, l.backlog...)
			s.addLineup(q, &l.jobs)
			s.addBeneath(q, l.root)
		}
	}
	slices.SortFunc(s.waiters, func(a, b savedWaiter) int { return cmp.Compare(a.number, b.number) })
}

func (s *queueSnapshot) addBeneath(q *waitingRoom, n *kindNode) {
	if n != nil && n.first.waiter != nil {
		s.addLineup(q, &n.jobs)
		s.addBeneath(q, n.children[0])
		s.addBeneath(q, n.children[1])
	}
}

func (s *queueSnapshot) addLineup(q *waitingRoom, jobs *lineup) {
	for w := jobs.list.head; w != nil; w = w.next {
		s.add(q, w)
	}
	for _, e := range jobs.heap {
		s.add(q, e.waiter)
	}
}

func (s *queueSnapshot) add(q *waitingRoom, w *waiter) {
	deadline := math.Inf(1)
	if place := w.places[byDeadline]; place > 0 {
		deadline = q.deadlines[place-1].key
	}
	s.waiters = append(s.waiters, savedWaiter{w.job, w.estimate, deadline, w.number, w.line})
}

// restore needs the clock and the servers to be back already.
func (s *queueSnapshot) restore(q *waitingRoom, future Future) {
	for i := 0; q.y.Waiting() > 0; i++ {
		for l := q.lines[i]; l.waiting > 0; {
			q.leave(l.first())
		}
	}
	for _, l := range q.held {
		l.held = false
	}
	q.arrived, q.held = s.arrived, append(q.held[:0], s.held...)
	for _, l := range q.held {
		l.held = true
	}
	for _, saved := range s.waiters {
		if future != nil {
			saved.redraw(q, future)
		}
		saved.rejoin(q)
	}
	backlogs := s.backlogs
	for _, saved := range s.lines {
		saved.line.full, backlogs = saved.full, backlogs[copy(saved.line.backlog, backlogs):]
	}
}

func (s *savedWaiter) redraw(q *waitingRoom, future Future) {
	left := s.deadline - q.y.now
	job, patience := future.Waiter(s.job, left)
	if !(job.End >= s.job.Arrival && patience >= 0) {
		q.y.fail(fmt.Errorf("the future gives a waiting job the duration %g and the patience %g; neither may be negative",
			job.End-s.job.Arrival, patience))
		return
	}
	if s.job.End = job.End; q.Estimate == nil {
		s.estimate = s.job.End - s.job.Arrival
	}
	if patience != left { // Otherwise rounding could shift the deadline.
		s.deadline = q.y.now + patience
	}
}

func (s *savedWaiter) rejoin(q *waitingRoom) {
	w := q.pool.get()
	w.job, w.estimate, w.number = s.job, s.estimate, s.number
	q.join(s.line, w, math.Inf(1))
	if s.deadline <= math.MaxFloat64 {
		q.deadlines.push(byDeadline, s.deadline, w)
		q.y.giveUp = q.deadlines.leastKey()
	}
}
