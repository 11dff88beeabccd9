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
	kinds := make([]int32, servers.Kinds())
	for kind := range kinds {
		kinds[kind] = int32(kind)
	}
	compare := func(a, b int32) int { return slices.Compare(servers.Size(a), servers.Size(b)) }
	slices.SortFunc(kinds, compare)
	sizes := slices.CompactFunc(slices.Clone(kinds), func(a, b int32) bool { return compare(a, b) == 0 })

	groups := divide(servers, sizes, maxGrades, 0)
	g := grades{ofKind: make([]uint16, len(kinds)), words: (len(groups) + 63) / 64}
	floors := make([][]int64, len(groups))
	for grade, group := range groups {
		floors[grade] = slices.Clone(servers.Size(group[0]))
		for _, kind := range group {
			g.ofKind[kind] = uint16(grade)
			for r, need := range servers.Size(kind) {
				floors[grade][r] = min(floors[grade][r], need)
			}
		}
	}
	for i, kind := range kinds[1:] {
		if compare(kinds[i], kind) == 0 {
			g.ofKind[kind] = g.ofKind[kinds[i]]
		}
	}
	for r := range servers.Resources() {
		g.scales = append(g.scales, newScale(floors, r))
	}
	return g
}

// divide halves the kinds, by each resource in turn, into at most n groups.
// Small sizes come first, so the set of those that fit on a busy server is short.
func divide(servers *sim.Servers, kinds []int32, n, r int) [][]int32 {
	if n == 1 || len(kinds) == 1 {
		return [][]int32{kinds}
	}
	slices.SortFunc(kinds, func(a, b int32) int { return cmp.Compare(servers.Size(a)[r], servers.Size(b)[r]) })
	half, next := len(kinds)/2, (r+1)%servers.Resources()
	return append(divide(servers, kinds[:half], n/2, next), divide(servers, kinds[half:], n/2, next)...)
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
