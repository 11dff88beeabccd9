package experiments

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/losslab/losslab/results"
)

// Run does every task in this process and returns the table. With workers 0 it
// uses all cores; the table is the same for any number. Progress may be nil,
// and is called from several goroutines.
func (e *Experiment) Run(ctx context.Context, workers int, progress func(jobs int64)) (*results.Table, error) {
	// Points are assembled as soon as they are whole, so that the results of
	// a long sweep are never all held at once.
	finished := make(map[int][]byte)
	a := e.newAssembler(func(task int) ([]byte, error) { return finished[task], nil })
	next, present := 0, 0
	_, policySwept := e.file.Baseline(e.file.Points() - 1)
	err := e.doEach(ctx, e.Tasks(), func(i int) int { return i }, workers, progress, func(task int, result []byte) error {
		finished[task] = result
		for finished[present] != nil {
			present++
		}
		for ; next < e.file.Points() && e.firstTask[next+1] <= present; next++ {
			if err := a.add(next); err != nil {
				return err
			}
			// The first policy's results are needed again, for the differences.
			if _, later := e.file.Baseline(next); later || !policySwept {
				for task := e.firstTask[next]; task < e.firstTask[next+1]; task++ {
					delete(finished, task)
				}
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return a.finish(), nil
}

// DoAll does some tasks as [Experiment.Run] does, and hands each result to
// done as it comes. The calls of done do not overlap.
func (e *Experiment) DoAll(ctx context.Context, tasks []int, workers int, progress func(jobs int64), done func(task int, result []byte) error) error {
	return e.doEach(ctx, len(tasks), func(i int) int { return tasks[i] }, workers, progress, done)
}

func (e *Experiment) doEach(ctx context.Context, count int, task func(int) int, workers int, progress func(int64), done func(int, []byte) error) error {
	var serial sync.Mutex
	return inParallel(ctx, count, workers, func(ctx context.Context, i int) error {
		result, err := e.Do(ctx, task(i), progress)
		if err != nil {
			return err
		}
		serial.Lock()
		defer serial.Unlock()
		return done(task(i), result)
	})
}

// inParallel calls do for 0 to count-1, starting them in order, until one fails.
func inParallel(ctx context.Context, count, workers int, do func(context.Context, int) error) error {
	if workers <= 0 {
		workers = runtime.GOMAXPROCS(0)
	}
	group, ctx := errgroup.WithContext(ctx)
	var started atomic.Int64
	for range min(workers, count) {
		group.Go(func() error {
			for i := int(started.Add(1)) - 1; i < count; i = int(started.Add(1)) - 1 {
				if err := ctx.Err(); err != nil {
					return err
				}
				if err := do(ctx, i); err != nil {
					return err
				}
			}
			return nil
		})
	}
	return group.Wait()
}
