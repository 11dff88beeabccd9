package search

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/losslab/losslab/experiments/internal/evaluate"
	"github.com/losslab/losslab/experiments/internal/metrics"
	"github.com/losslab/losslab/experiments/internal/outcome"
	"github.com/losslab/losslab/experiments/internal/plan"
	"github.com/losslab/losslab/experiments/internal/reach"
	"github.com/losslab/losslab/experiments/internal/run"
	"github.com/losslab/losslab/internal/sweepkey"
)

// address is what a task's number stands for: one replication of one setting at
// one point of the sweep. A task that is solving answers one of Search.shares,
// whose index it has in place of a setting. One that splits has, in place of a
// replication, how often run.max_jobs is halved to give the limit of its work.
type address struct {
	index, candidate, replication int
	effort                        effort
}

// solveWork is what solving one setting counts for in the progress, in jobs.
const solveWork = 1000

func (s *Search) numberOf(at address) int {
	return ((at.replication*int(allEfforts)+int(at.effort))*s.File.Points()+at.index)*s.grid.Len() + at.candidate
}

func (s *Search) addressOf(number int) (at address) {
	at.candidate, number = number%s.grid.Len(), number/s.grid.Len()
	at.index, number = number%s.File.Points(), number/s.File.Points()
	at.effort, at.replication = effort(number%int(allEfforts)), number/int(allEfforts)
	return at
}

// answered lists the settings that a task answers.
func (s *Search) answered(at address) []int {
	if at.effort == solving {
		return s.shares[at.candidate]
	}
	return []int{at.candidate}
}

// kindOf is the same for the settings that differ only in their numbers of servers.
func (s *Search) kindOf(candidate int) int {
	for _, axis := range s.countAxes {
		candidate = s.grid.Move(candidate, axis, -s.grid[axis].Len)
	}
	return candidate
}

// shareOut divides the settings among the tasks that solve them. Each task finds
// out for itself how large a fleet a model can take, which is dear, so the tasks
// of one kind grow only with the root of its settings. A trace gets fewer still: its
// many sizes outgrow a model within a few servers, so finding that out is most of the work.
func (s *Search) shareOut() {
	const mostShares, enoughShares = 256, 16
	counts := 1
	for axis, key := range s.File.Optimize().Keys {
		if sweepkey.IsCount(key) {
			s.countAxes, counts = append(s.countAxes, axis), counts*s.grid[axis].Len
		}
	}
	least, root := 2, int(math.Sqrt(float64(counts)))/2
	if len(s.Inputs) > 0 {
		least, root = 1, root/4
	}
	sharesOfAKind := max(least, min(root, enoughShares*counts/s.grid.Len()))
	shareOf, seen := make(map[[2]int]int), make(map[int]int)
	for candidate := range s.grid.Len() {
		kind := s.kindOf(candidate)
		part := [2]int{kind, seen[kind] % sharesOfAKind}
		if seen[kind]++; seen[kind] <= sharesOfAKind {
			shareOf[part] = len(shareOf) % mostShares
		}
		if shareOf[part] == len(s.shares) {
			s.shares = append(s.shares, nil)
		}
		s.shares[shareOf[part]] = append(s.shares[shareOf[part]], candidate)
	}
}

// solvingTask describes a task that asks the models. Its result is cut down to
// the goal, and so is good for this very scenario alone.
func (s *Search) solvingTask(at address) plan.Task {
	return plan.Task{
		Number: s.numberOf(at), Point: at.index, Jobs: float64(solveWork * len(s.answered(at))),
		Key: plan.KeyOf(fmt.Append(nil, s.identity, at.index, at.candidate)),
	}
}

// trialTask describes a task that simulates the point at its address.
func (s *Search) trialTask(at address, p *plan.Point) plan.Task {
	task := plan.Task{Number: s.numberOf(at), Point: at.index, Replication: at.replication, Jobs: float64(p.Work()), Warmup: p.WarmupWork()}
	identity := p.Identity("trial")
	if nest := s.nestOf(at, p.Scenario); nest != nil {
		task.Shared, identity = nest.ID+1, identity.Nested()
	}
	task.Key = identity.Key(at.replication)
	return task
}

// Task describes the task of a number.
func (s *Search) Task(ctx context.Context, number int) (plan.Task, error) {
	task, _, err := s.prepare(ctx, number)
	return task, err
}

// prepare returns the task of a number, and for a trial its point.
func (s *Search) prepare(ctx context.Context, number int) (plan.Task, *plan.Point, error) {
	at := s.addressOf(number)
	if number < 0 || at.effort == solving && at.candidate >= len(s.shares) {
		return plan.Task{}, nil, fmt.Errorf("the search has no task %d", number)
	}
	if at.effort == solving {
		return s.solvingTask(at), nil, nil
	}
	p, err := s.candidate(ctx, at.index, at.candidate, at.effort)
	if err != nil {
		return plan.Task{}, nil, err
	}
	if at.effort >= sounding {
		g, err := s.goalAt(at.index)
		if err != nil {
			return plan.Task{}, nil, err
		}
		return s.splitTask(g, at, p), p, nil
	}
	p.Nest = s.nestOf(at, p.Scenario)
	return s.trialTask(at, p), p, nil
}

// Do does the task of a number.
func (s *Search) Do(ctx context.Context, number int, progress func(jobs int64)) ([]byte, error) {
	task, p, err := s.prepare(ctx, number)
	if err != nil {
		return nil, err
	}
	return run.Metered(ctx, task, progress, func(progress func(int64)) ([]byte, error) {
		switch at := s.addressOf(number); {
		case at.effort == solving:
			return s.solve(ctx, at, progress)
		case at.effort >= sounding:
			return s.splitOne(ctx, at, p, progress)
		}
		var found outcome.Point
		if err := evaluate.Simulate(ctx, p, task.Replication, &found, progress); err != nil {
			return nil, s.At(task.Point, err)
		}
		return outcome.Encode(found), nil
	})
}

// splitOne measures the rare blockings that the goal names, at one setting.
func (s *Search) splitOne(ctx context.Context, at address, p *plan.Point, progress func(int64)) ([]byte, error) {
	g, err := s.goalAt(at.index)
	if err != nil {
		return nil, err
	}
	found, err := evaluate.Split(ctx, p, g.splitGoal(at, p), progress)
	if err != nil {
		return nil, s.At(at.index, err)
	}
	return outcome.Encode(found), nil
}

// solve asks the models about some settings, and keeps the values that the goal needs.
func (s *Search) solve(ctx context.Context, at address, progress func(int64)) ([]byte, error) {
	g, err := s.goalAt(at.index)
	if err != nil {
		return nil, err
	}
	needed, candidates := g.metrics(), s.answered(at)
	found := make([]outcome.Point, len(candidates))
	limits := make(map[int]*reach.Limits)
	for i, candidate := range candidates {
		kind := s.kindOf(candidate)
		limits[kind] = cmp.Or(limits[kind], new(reach.Limits))
		p, invalid := s.candidate(ctx, at.index, candidate, solving)
		if found[i].Invalid = invalid != nil; invalid == nil {
			found[i].Models, err = evaluate.Models(reach.With(ctx, limits[kind]), p)
		}
		if err = cmp.Or(ctx.Err(), err); err != nil {
			return nil, err
		}
		for m := range found[i].Models {
			values := &found[i].Models[m].Values
			if !values.Unstable() { // Its infinite wait is what marks an unstable setting.
				*values = slices.Clone(slices.DeleteFunc(*values, func(v metrics.Value) bool { return !slices.Contains(needed, v.Key) }))
			}
		}
		progress(solveWork)
	}
	return outcome.Encode(found...), nil
}
