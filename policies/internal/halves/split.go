package halves

import "github.com/losslab/losslab/sim"

// A coin is 32 random bits, so one draw serves two nodes.
const coinBits = 32

// NewSplit returns the policy that tries the left half first with a given
// probability. Each class has one for all inner nodes, or one for each in
// preorder. There must be a server.
func NewSplit(servers *sim.Servers, splits [][]float64) sim.Policy {
	s := &split{tree: newTree(servers)}
	for _, preorder := range splits {
		o := odds{left: make([]uint64, 1)}
		if len(preorder) > 1 {
			o = odds{left: make([]uint64, s.leaves), mask: s.leaves - 1}
		}
		o.fill(1, 0, servers.Len(), preorder)
		s.odds = append(s.odds, o)
	}
	return s
}

type split struct {
	tree
	odds []odds // of each class
}

// odds says, at left[n&mask], how many of the coins send a job left at node n.
type odds struct {
	left []uint64
	mask int
}

// fill sets the odds beneath node n, which has the servers from low to high.
func (o odds) fill(n, low, high int, preorder []float64) {
	if high-low < 2 {
		return
	}
	o.left[n&o.mask] = uint64(preorder[0]*(1<<coinBits) + 0.5)
	if mid := middle(low, high); o.mask != 0 {
		o.fill(2*n, low, mid, preorder[1:])
		o.fill(2*n+1, mid, high, preorder[mid-low:])
	}
}

// rightFirst is 1 if the coin sends a job right at node n, and else 0.
func (o odds) rightFirst(n int, coin uint32) uint64 { return ^(uint64(coin) - o.left[n&o.mask]) >> 63 }

func (s *split) Place(job sim.Job) int {
	size := s.servers.Size(job.Kind)
	if len(size) > 1 {
		return s.search(s, job.Kind, 1)
	}
	nodes, need, odds := s.nodes[0], size[0], s.odds[s.servers.Class(job.Kind)]
	if need > nodes[1].most {
		return sim.Lost
	}
	n := 1
	for depth, coins := 0, uint64(0); n < s.leaves; depth++ {
		if coins >>= coinBits; depth%2 == 0 {
			coins = s.random.Uint64()
		}
		n = descend(n, &nodes[2*n], &nodes[2*n+1], need, odds.rightFirst(n, uint32(coins)))
	}
	return int(s.server[n-s.leaves])
}

func (s *split) choose(kind int32, n int) int {
	return int(s.odds[s.servers.Class(kind)].rightFirst(n, s.random.Uint32()))
}
