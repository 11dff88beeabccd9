package simtest

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/losslab/losslab/sim"
)

const (
	pathJobs    = 400 // of a case, which fill the fleets of [Cases]
	detourEvery = 40  // jobs
	detourJobs  = 12  // at most, between a Save and a Restore
	detourSlots = 3
)

// checkRewinding checks a [sim.Rewinder], given the events of a [sim.System]. It passes
// any other policy, and any queue, that cannot run on a path.
func (c Case) checkRewinding(policy func(*sim.Servers) sim.Policy, events []event) error {
	straight, err := c.newWalker(policy)
	if errors.Is(err, sim.ErrNoRewind) {
		return nil
	}
	wandering, again := c.newWalker(policy)
	if err := cmp.Or(err, again); err != nil {
		return err
	}
	jobs := c.Jobs[:min(len(c.Jobs), pathJobs)]
	var departures []event
	var strayed error
	for i, job := range jobs {
		// A queue's Estimate knows no more jobs than the case has.
		if i%detourEvery == detourEvery-1 && i+detourSlots*detourJobs < len(c.Jobs) {
			if err := wandering.wander(0); err != nil {
				return err
			}
		}
		want, err := straight.offer(job)
		got, again := wandering.offer(job)
		if err := cmp.Or(err, again); err != nil {
			return err
		}
		if strayed == nil && (!slices.Equal(got, want) || wandering.path.Waiting() != straight.path.Waiting()) {
			strayed = fmt.Errorf("at time %g a restored path made the changes %+v, and one that never left made %+v; "+
				"Save and Restore must cover all the policy's state", job.Arrival, got, want)
		}
		for _, change := range want {
			if change.To < 0 {
				departures = append(departures, event{change.Time, change.Kind, int(change.From), true})
			}
		}
	}
	// Restore leaves the random stream as it is, so a policy that draws from it is held to the books alone.
	if strayed != nil {
		if unused, err := c.newWalker(policy); err != nil || unused.nextRandom() == wandering.nextRandom() {
			return cmp.Or(err, strayed)
		}
	}
	return compareDepartures(departures, events)
}

// compareDepartures stops at the first that are simultaneous. A path has those in
// another order than a system, and a policy may go by their order.
func compareDepartures(path, events []event) error {
	system := make([]event, 0, len(path)+1)
	for _, e := range events {
		if e.departed && len(system) <= len(path) {
			system = append(system, e)
		}
	}
	for i, got := range path[:min(len(path), len(system))] {
		if i+1 < len(system) && system[i+1].time == system[i].time {
			break
		}
		if got != system[i] {
			return fmt.Errorf("a path had the departure %+v where a system had %+v", got, system[i])
		}
	}
	return nil
}
