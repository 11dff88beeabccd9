package plan

import (
	"sync"

	"github.com/losslab/losslab/experiments/internal/estimate"
	"github.com/losslab/losslab/experiments/internal/metrics"
)

// Queued reports whether the engine keeps a queue for the point.
func (p *Point) Queued() bool {
	return metrics.Queued(p.Scenario)
}

// backlogs remembers what was found of the queues of the last few points.
type backlogs struct {
	mu    sync.Mutex
	found map[[16]byte]estimate.Backlog
}

// SharedBacklog returns what find does, which is the same for every replication of
// the point, and spares most of them the work.
func (p *Point) SharedBacklog(find func() (estimate.Backlog, error)) (estimate.Backlog, error) {
	const kept = 256
	if p.Run.Replications == 1 {
		return find()
	}
	b, key := &p.source.backlogs, p.Identity("pilot").Key(0)
	b.mu.Lock()
	backlog, known := b.found[key]
	b.mu.Unlock()
	if known {
		return backlog, nil
	}
	backlog, err := find()
	if err == nil {
		b.mu.Lock()
		defer b.mu.Unlock()
		if b.found == nil || len(b.found) >= kept {
			b.found = make(map[[16]byte]estimate.Backlog)
		}
		b.found[key] = backlog
	}
	return backlog, err
}
