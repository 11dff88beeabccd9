// Package simtest is the conformance check for placement policies. A policy of
// your own needs one test:
//
//	func TestMyPolicy(t *testing.T) { simtest.Check(t, NewMyPolicy) }
package simtest

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"github.com/losslab/losslab/sim"
)

// Check runs [Case.Verify] on each of [Cases], as subtests. For a policy whose
// settings depend on the fleet, or that takes only some fleets, write this loop
// yourself.
func Check(t *testing.T, policy func(*sim.Servers) sim.Policy) {
	t.Helper()
	for _, c := range Cases() {
		t.Run(c.Name, func(t *testing.T) {
			if err := c.Verify(policy); err != nil {
				t.Error(err)
			}
		})
	}
}

// CheckQueues is [Check] with each of [Queues]. It is not for a policy that keeps a
// queue of its own.
func CheckQueues(t *testing.T, policy func(*sim.Servers) sim.Policy) {
	t.Helper()
	for _, c := range Cases() {
		t.Run(c.Name, func(t *testing.T) {
			for _, c.Queue = range Queues() {
				if err := c.Verify(policy); err != nil {
					t.Errorf("with the queue %+v: %v", *c.Queue, err)
				}
			}
		})
	}
}

// Case is a fleet and the jobs that it is offered.
type Case struct {
	Name   string
	Groups []sim.Group
	Kinds  sim.Kinds
	Jobs   []sim.Job
	// Queue may be nil. Its functions must keep no state, as the case is run several times.
	Queue *sim.Queue
}

// Verify runs a policy through the case and returns the first of these rules
// that it breaks:
//
//   - No server is ever over its capacity, and the room that the servers report
//     is what the running jobs leave.
//   - Every job offered is lost, finished, running or waiting, and some job starts.
//   - With a queue, no job is left waiting once the system is drained.
//   - The same seed gives the same events, however the run is cut into stretches.
//   - A [sim.Rewinder] does on a [sim.Path] what it does in a system. Once restored, it
//     does what it would have done had it never left, unless it draws random numbers.
//   - In steady state the policy does not allocate: its buffers may still grow
//     now and then, but less than once in 50 jobs.
//
// It counts the allocations of the whole process, so no other test may run in parallel.
func (c Case) Verify(policy func(*sim.Servers) sim.Policy) error {
	const shortStretch = 37
	whole, err := c.observe(policy, int64(len(c.Jobs)), false)
	if err != nil {
		return err
	}
	// To follow every job, one run must pose as a Migrator. The other two take
	// the same path through the engine as the policy alone would.
	if _, err := c.observe(policy, shortStretch, true); err != nil {
		return err
	}
	cut, err := c.observe(policy, shortStretch, false)
	if err != nil {
		return err
	}
	if !reflect.DeepEqual(whole, cut) {
		return errors.New("two runs with one seed differ; take random numbers from Servers.Random, and keep no state between runs")
	}
	if err := c.checkRewinding(policy, whole); err != nil {
		return err
	}
	return c.checkAllocations(policy)
}

func (c Case) config(policy func(*sim.Servers) sim.Policy) sim.Config {
	return sim.Config{
		Groups: c.Groups, Kinds: c.Kinds, Source: &jobList{c.Jobs}, Policy: policy, Queue: c.Queue, Streams: sim.Streams{Seed: 1},
	}
}

// observe runs the case in stretches of so many jobs, and returns its events.
func (c Case) observe(policy func(*sim.Servers) sim.Policy, stretch int64, poseAsMigrator bool) ([]event, error) {
	var spy *observer
	system, err := sim.New(c.config(func(servers *sim.Servers) sim.Policy {
		spy = &observer{servers: servers, policy: policy(servers), reported: slices.Clone(servers.Rooms())}
		if _, migrates := spy.policy.(sim.Migrator); !migrates && !poseAsMigrator {
			return withoutMigration{spy, spy, spy, spy, spy, spy}
		}
		spy.running = make([]int64, servers.Kinds())
		return spy
	}))
	if err != nil {
		return nil, err
	}
	var total sim.Tally
	var started int64
	for !system.Exhausted() {
		tally, err := system.Run(context.Background(), sim.Limit{Jobs: stretch})
		if err != nil {
			return nil, err
		}
		total.Add(tally)
		if started, err = spy.checkBooks(system, total); err != nil {
			return nil, fmt.Errorf("at time %g: %w", system.Now(), err)
		}
	}
	if c.Queue != nil {
		tally, err := system.Drain(context.Background())
		if total.Add(tally); err == nil {
			started, err = spy.checkBooks(system, total)
		}
		if err != nil || system.Waiting() > 0 {
			return nil, errors.Join(fmt.Errorf("the system was drained, and %d jobs wait", system.Waiting()), err)
		}
	}
	if started == 0 {
		return nil, errors.New("the policy started no job")
	}
	return spy.events, nil
}

func (c Case) checkAllocations(policy func(*sim.Servers) sim.Policy) error {
	system, err := sim.New(c.config(policy))
	if err != nil {
		return err
	}
	// The first half lets buffers grow. The least of the two quarters that
	// follow counts, which forgives a stray allocation by the runtime.
	quarter := int64(len(c.Jobs) / 4)
	var counts [4]uint64
	for i := range counts {
		before := allocations()
		if _, err := system.Run(context.Background(), sim.Limit{Jobs: quarter}); err != nil {
			return err
		}
		counts[i] = allocations() - before
	}
	const perRun = 10 // for the tally and the context
	if count := min(counts[2], counts[3]); count > perRun+uint64(quarter)/50 {
		return fmt.Errorf("%d jobs in steady state made %d allocations", quarter, count)
	}
	return nil
}

func allocations() uint64 {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return stats.Mallocs
}

type jobList struct{ jobs []sim.Job }

func (l *jobList) Next(block []sim.Job) int {
	n := copy(block, l.jobs)
	l.jobs = l.jobs[n:]
	return n
}
