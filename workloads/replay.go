package workloads

import "github.com/losslab/losslab/sim"

// Replay returns a source that yields the jobs once. They must be in order of
// arrival. It neither copies nor changes the slice, so replays may share one.
func Replay(jobs []sim.Job) sim.Source { return &replay{jobs} }

type replay struct {
	jobs []sim.Job
}

func (r *replay) Next(block []sim.Job) int {
	n := copy(block, r.jobs)
	r.jobs = r.jobs[n:]
	return n
}
