package analytic_test

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/losslab/losslab/analytic"
	"github.com/losslab/losslab/internal/testenv"
)

// decreasing sorts classes into packing order. Shares are scaled by a multiple of
// every capacity up to 12, which makes them whole.
func decreasing(classes []analytic.Class, fleet []analytic.Group) {
	key := func(class analytic.Class) []int64 {
		var highest, sum int64
		for r, amount := range class.Size {
			largest := slices.MaxFunc(fleet, func(a, b analytic.Group) int { return cmp.Compare(a.Capacity[r], b.Capacity[r]) })
			share := amount * 27720 / largest.Capacity[r]
			highest, sum = max(highest, share), sum+share
		}
		first := slices.IndexFunc(classes, func(c analytic.Class) bool { return slices.Equal(c.Size, class.Size) })
		return []int64{-highest, -sum, int64(first)}
	}
	copy(classes, slices.SortedStableFunc(slices.Values(classes), func(a, b analytic.Class) int { return slices.Compare(key(a), key(b)) }))
}

func TestFFDAgainstItsDefinition(t *testing.T) {
	testenv.Lengthy(t)
	rng := rand.New(rand.NewPCG(4, 1))
	solid := 0
	for range 600 {
		resources := 1 + rng.IntN(2)
		classes := drawClasses(rng, resources, 5)
		var fleet []analytic.Group
		for range 1 + rng.IntN(2) {
			fleet = append(fleet, analytic.Group{Count: 1 + rng.IntN(2), Capacity: drawAmounts(rng, resources, 2, 8), Power: drawPower(rng)})
		}
		decreasing(classes, fleet)
		want, closed := byDefinition(fleet, classes)
		traffic := trafficOf(classes...)
		got, exact, err := traffic.FFD(t.Context(), fleet, true)
		if err != nil || exact != closed {
			t.Fatalf("%v on %v: exact is %v, want %v (%v)", classes, fleet, exact, closed, err)
		}
		if outcomesAgree(t, got, want); t.Failed() {
			t.Fatal(fleet, classes)
		}
		if len(classes) > 1 && traffic.PacksSolid(fleet) {
			solid++
		}
	}
	if solid < 50 {
		t.Errorf("only %d systems packed solid", solid)
	}
}

// One job of the first class sends one of the second to the larger server, and
// three of the third then fit around them. Without the first, only two do.
func TestFFDIsNotExactWhereADepartureSpoilsAPacking(t *testing.T) {
	classes := []analytic.Class{jobs(1, 0, 4), jobs(1, 4, 3), jobs(1, 3, 0)}
	fleet := slices.Concat(alike(1, 6, 6), alike(1, 7, 4))
	if packed(fleet, classes, []int{1, 1, 3}) == nil || packed(fleet, classes, []int{0, 1, 3}) != nil {
		t.Fatal("the mix is no anomaly")
	}
	if _, exact, err := trafficOf(classes...).FFD(t.Context(), fleet, false); exact || err != nil {
		t.Errorf("exact is %v, with the error %v", exact, err)
	}
}

// The paper's equation 19 gives 0.371 for the larger class here.
func TestFFDWithSizesThatDoNotDivide(t *testing.T) {
	got, exact, err := trafficOf(jobs(2, 2), jobs(2, 3)).FFD(t.Context(), alike(2, 6), false)
	if err != nil || !exact {
		t.Fatal(exact, err)
	}
	allAgree(t, "blocking", got.Blocking, []float64{0.191843767949, 0.302125215393}, 1e-11)
}
