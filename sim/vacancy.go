package sim

import "slices"

// vacancy tracks which servers have room for some kind of job.
type vacancy struct {
	sizes  sizeTree
	vacant []bool // of each server
	count  int
	none   level // 1 while count is 0
}

func newVacancy(s *Servers) vacancy {
	v := vacancy{sizes: newSizeTree(s), vacant: make([]bool, s.Len()), none: level{value: 1}}
	for server := range s.Len() {
		v.update(0, server, s.Room(server))
	}
	return v
}

func (v *vacancy) update(now float64, server int, room []int64) {
	vacant := v.sizes.anyFits(room)
	if vacant == v.vacant[server] {
		return
	}
	v.vacant[server] = vacant
	v.count += 2*bit(vacant) - 1
	v.none.set(now, float64(bit(v.count == 0)))
}

// bit compiles to a flag instruction, not to a branch.
func bit(b bool) int {
	if b {
		return 1
	}
	return 0
}

// sizeTree answers whether any kind of job fits in some room. Its leaves are
// the sizes in lexical order, and each node holds the least amounts beneath it.
// With one or two resources a query takes logarithmic time at worst.
type sizeTree struct {
	least       []int64 // nil in a tree without sizes
	left, right *sizeTree
}

func newSizeTree(s *Servers) sizeTree {
	if s.Kinds() == 0 {
		return sizeTree{}
	}
	sizes := slices.Collect(slices.Chunk(s.kinds.Sizes, s.resources))
	slices.SortFunc(sizes, slices.Compare)
	// A size need not be tested if a smaller one is.
	minimal := sizes[:1]
	for _, size := range sizes[1:] {
		if !fits(minimal[len(minimal)-1], size) {
			minimal = append(minimal, size)
		}
	}
	return *growSizeTree(minimal)
}

func growSizeTree(sizes [][]int64) *sizeTree {
	t := &sizeTree{least: slices.Clone(sizes[0])}
	if half := len(sizes) / 2; half > 0 {
		t.left, t.right = growSizeTree(sizes[:half]), growSizeTree(sizes[half:])
		for r := range t.least {
			t.least[r] = min(t.left.least[r], t.right.least[r])
		}
	}
	return t
}

func (t *sizeTree) anyFits(room []int64) bool {
	if t.least == nil || !fits(t.least, room) {
		return false
	}
	return t.left == nil || t.left.anyFits(room) || t.right.anyFits(room)
}
