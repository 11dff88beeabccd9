package room

import (
	"cmp"
	"slices"

	"github.com/losslab/losslab/sim"
)

// maxGrades bounds the cost of a set of grades. Up to this many sizes each is a
// grade of its own; past it, like sizes share one.
const maxGrades = 2048

// grades sorts the sizes of jobs into grades, and says which of those fit in
// some room. A grade fits if its floor does: the least of its sizes in each resource.
type grades struct {
	ofKind []uint16
	words  int // in a set of grades, which has a bit for each
	scales []scale
}

// scale is the grades' floors in one resource. The rank of an amount is the
// number of floors that it reaches.
type scale struct {
	floors []int64    // distinct and rising
	sets   [][]uint64 // the grades within each rank, without trailing zeros
}

func newGrades(servers *sim.Servers) grades {
	// A trace may have millions of kinds. A sample draws the lines well enough.
	var sample [][]int64
	for kind := 0; kind < servers.Kinds(); kind += 1 + servers.Kinds()/(8*maxGrades) {
		sample = append(sample, servers.Size(int32(kind)))
	}
	slices.SortFunc(sample, slices.Compare)
	var floors [][]int64
	root := divide(slices.CompactFunc(sample, slices.Equal), maxGrades, 0, &floors)

	g := grades{ofKind: make([]uint16, servers.Kinds()), words: (len(floors) + 63) / 64}
	for kind := range g.ofKind {
		size := servers.Size(int32(kind))
		g.ofKind[kind] = root.classify(size)
		floor := floors[g.ofKind[kind]]
		for r, need := range size {
			floor[r] = min(floor[r], need)
		}
	}
	for r := range servers.Resources() {
		g.scales = append(g.scales, newScale(floors, r))
	}
	return g
}

// division is a k-d tree whose leaves are the grades.
type division struct {
	resource  int
	pivot     []int64 // the least size in high
	low, high *division
	grade     uint16
}

// divide halves distinct sizes, by each resource in turn, into at most n grades,
// and appends one size of each to floors. Small sizes come first, so the set of
// grades that fit on a busy server is short.
func divide(sizes [][]int64, n, resource int, floors *[][]int64) *division {
	if n == 1 || len(sizes) == 1 {
		*floors = append(*floors, slices.Clone(sizes[0]))
		return &division{grade: uint16(len(*floors) - 1)}
	}
	d := &division{resource: resource}
	slices.SortFunc(sizes, d.compare)
	half, next := len(sizes)/2, (resource+1)%len(sizes[0])
	d.pivot = slices.Clone(sizes[half])
	d.low = divide(sizes[:half], n/2, next, floors)
	d.high = divide(sizes[half:], n/2, next, floors)
	return d
}

func (d *division) compare(a, b []int64) int {
	if a[d.resource] != b[d.resource] {
		return cmp.Compare(a[d.resource], b[d.resource])
	}
	return slices.Compare(a, b)
}

func (d *division) classify(size []int64) uint16 {
	for d.pivot != nil {
		if d.compare(size, d.pivot) < 0 {
			d = d.low
		} else {
			d = d.high
		}
	}
	return d.grade
}

func newScale(floors [][]int64, r int) scale {
	order := make([]int, len(floors))
	for grade := range order {
		order[grade] = grade
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(floors[a][r], floors[b][r]) })
	s := scale{sets: [][]uint64{nil}}
	for _, grade := range order {
		if last := len(s.floors); last == 0 || s.floors[last-1] < floors[grade][r] {
			s.floors, s.sets = append(s.floors, floors[grade][r]), append(s.sets, slices.Clone(s.sets[last]))
		}
		set := &s.sets[len(s.floors)]
		for len(*set) <= grade/64 {
			*set = append(*set, 0)
		}
		(*set)[grade/64] |= 1 << (grade % 64)
	}
	return s
}

// rank overwrites ranks with those of the room, and reports whether any rose.
func (g *grades) rank(ranks []uint16, room []int64) (rose bool) {
	for r, amount := range room {
		// A binary search whose steps take the sign bit in place of a branch.
		floors, rank := g.scales[r].floors, 0
		for n := len(floors); n > 1; n -= n / 2 {
			rank += n / 2 &^ int((amount-floors[rank+n/2])>>63)
		}
		if amount >= floors[rank] {
			rank++
		}
		rose = rose || uint16(rank) > ranks[r]
		ranks[r] = uint16(rank)
	}
	return rose
}

// fitting returns, in the buffer, the grades that fit in room of these ranks.
// The set may lack trailing zeros.
func (g *grades) fitting(buffer []uint64, ranks []uint16) []uint64 {
	set := g.scales[0].sets[ranks[0]]
	for r := 1; r < len(ranks); r++ {
		other := g.scales[r].sets[ranks[r]]
		n := min(len(set), len(other))
		for i := range n {
			buffer[i] = set[i] & other[i]
		}
		set = buffer[:n]
	}
	return set
}
