package halves

import (
	"github.com/losslab/losslab/policies/internal/share"
	"github.com/losslab/losslab/sim"
)

// NewBalanced returns the policy that tries the less utilised half first. There
// must be a server.
func NewBalanced(servers *sim.Servers) sim.Policy { return &balanced{tree: newTree(servers)} }

type balanced struct {
	tree
}

func (b *balanced) Place(job sim.Job) int {
	size := b.servers.Size(job.Kind)
	if len(size) > 1 || size[0] == 0 {
		return b.search(b, job.Kind, 1)
	}
	nodes, need := b.nodes[0], size[0]
	if need > nodes[1].most {
		return sim.Lost
	}
	n := 1
	for coins := b.random.Uint64(); n < b.leaves; coins >>= 1 {
		left, right := &nodes[2*n], &nodes[2*n+1]
		n = descend(n, left, right, need, right.used.Below(left.used, coins&1))
	}
	return int(b.server[n-b.leaves])
}

func (b *balanced) choose(kind int32, n int) int {
	size := b.servers.Size(kind)
	if order := b.utilization(2*n+1, size).Compare(b.utilization(2*n, size)); order != 0 {
		return (1 - order) / 2
	}
	return int(b.random.Uint64() & 1)
}

func (b *balanced) utilization(n int, size []int64) share.Share {
	highest := share.Zero
	for r, need := range size {
		if used := b.nodes[r][n].used; need > 0 && highest.Less(used) {
			highest = used
		}
	}
	return highest
}
