package analytic

import (
	"errors"
	"fmt"
	"math"
	"testing"
)

func solveOverflow(tb testing.TB, tree OverflowTree) OverflowSolution {
	tb.Helper()
	solution, err := tree.Solve(tb.Context())
	if err != nil {
		tb.Fatal(err)
	}
	return solution
}

func kriegersPair(load float64) OverflowTree {
	return OverflowTree{Groups: []SlotGroup{{1, 20}, {1, 25}}, Load: load, Adaptive: true}
}

func TestOverflowPair(t *testing.T) {
	got := solveOverflow(t, kriegersPair(35))
	wantDigits(t, "the split", got.Servers[0].First, 0.447642565922, 1e-10)
	wantDigits(t, "the first server's full", got.Servers[0].Full, 0.0819653881, 1e-9)
	wantDigits(t, "the second server's full", got.Servers[1].Full, 0.0599133093096, 1e-10)
	wantDigits(t, "blocking at load 30", solveOverflow(t, kriegersPair(30)).Blocking, 3.9e-4, 0.02)

	exact := solvePlacement(t, unitJobs(OverflowRule{[][]float64{got.Splits}}, Stream{Rate: 35, MeanService: 1}, 20, 25))
	wantDigits(t, "the chain's first full", exact.Servers[0].Full, 0.0819780432796, 1e-10)
	wantDigits(t, "the chain's second utilisation", exact.Servers[1].Utilization, 0.766832142061, 1e-10)
}

func TestOverflowPairMeetsItsEquations(t *testing.T) {
	for _, slots := range [][2]int{{20, 25}, {1, 1000}, {7, 0}, {100_000, 100_001}} {
		for _, utilization := range []float64{0, 1e-9, 0.3, 0.9, 1, 1.1, 3, 1e4} {
			load := utilization * float64(slots[0]+slots[1])
			got := solveOverflow(t, OverflowTree{Groups: []SlotGroup{{1, slots[0]}, {1, slots[1]}}, Load: load, Adaptive: true})
			p, left, right := got.Splits[0], got.Servers[0], got.Servers[1]
			at := fmt.Sprint(" of ", slots, " at load ", load)
			wantDigits(t, "left"+at, left.Full, erlangLoss(float64(slots[0]), load*(p+(1-p)*right.Full)), 1e-8)
			wantDigits(t, "right"+at, right.Full, erlangLoss(float64(slots[1]), load*(1-p+p*left.Full)), 1e-8)
			idle := float64(slots[0]) - left.Busy
			wantDigits(t, "the split"+at, p, idle/(idle+float64(slots[1])-right.Busy), 1e-6)
		}
	}
}

func TestOverflowTreeIsPairsAllTheWayDown(t *testing.T) {
	for _, adaptive := range []bool{true, false} {
		tree := OverflowTree{Groups: []SlotGroup{{1, 8}, {0, 3}, {1, 12}, {1, 25}}, Load: 35, Adaptive: adaptive, Split: 0.3}
		got := solveOverflow(t, tree)
		tree.Groups = []SlotGroup{{1, 20}, {1, 25}}
		root := solveOverflow(t, tree)
		p := root.Splits[0]
		tree.Groups, tree.Load = []SlotGroup{{1, 8}, {1, 12}}, 35*(p+(1-p)*root.Servers[1].Full)
		left := solveOverflow(t, tree)
		wantDigits(t, "the root's split", got.Splits[0], p, 1e-12)
		wantDigits(t, "the second server's share", got.Servers[1].First, p*(1-left.Splits[0]), 1e-10)
		wantDigits(t, "the second server's full", got.Servers[1].Full, left.Servers[1].Full, 1e-10)
		wantDigits(t, "the third server's full", got.Servers[2].Full, root.Servers[1].Full, 1e-10)
	}
}

func TestOverflowTreeCopiesOnlyWhatIsAlike(t *testing.T) {
	const count = 44
	tree := OverflowTree{Groups: []SlotGroup{{count, 4}}, Load: 160, Adaptive: true}
	got := solveOverflow(t, tree)
	tree.Groups = nil
	for range count {
		tree.Groups = append(tree.Groups, SlotGroup{1, 4})
	}
	if want := solveOverflow(t, tree); fmt.Sprint(got) != fmt.Sprint(want) {
		t.Errorf("one group gives\n%v\nand a group for each server\n%v", got, want)
	}
}

func TestOverflowRefusesBadInput(t *testing.T) {
	pair := kriegersPair(1).Groups
	for _, tree := range []OverflowTree{{}, {Groups: pair, Load: math.NaN()}, {Groups: pair, Split: 2}, {Groups: []SlotGroup{{2, -1}}}} {
		if _, err := tree.Solve(t.Context()); err == nil {
			t.Errorf("%+v was accepted", tree)
		}
	}
}

func TestBrockmeyerAgreesWithTheChainOrRefuses(t *testing.T) {
	for _, slots := range [][2]int{{1, 1}, {3, 4}, {6, 2}, {8, 10}, {12, 15}, {20, 25}, {40, 40}} {
		for _, utilization := range []float64{0.01, 0.3, 0.8, 2, 50} {
			load := utilization * float64(slots[0]+slots[1])
			joint, err := Brockmeyer(slots, [2]float64{0.4 * load, 0.6 * load})
			if errors.Is(err, ErrUnstable) && (slots[0]+slots[1] > 8 || utilization < 0.3 || utilization > 2) {
				t.Log(slots, utilization, "is unstable")
				continue
			} else if err != nil {
				t.Fatal(slots, utilization, err)
			}
			chain := solvePlacement(t, unitJobs(OverflowRule{[][]float64{{0.4}}}, Stream{Rate: load, MeanService: 1}, int64(slots[0]), int64(slots[1])))
			full := 0.0
			for _, probability := range joint[slots[0]] {
				full += probability
			}
			wantDigits(t, "blocking", joint[slots[0]][slots[1]], chain.Blocking[0], 1e-9)
			wantDigits(t, "the first server's full", full, chain.Servers[0].Full, 1e-9)
		}
	}
	if _, err := Brockmeyer([2]int{0, 1}, [2]float64{1, 1}); err == nil {
		t.Error("a server without slots was accepted")
	}
}

func BenchmarkOverflowTree(b *testing.B) {
	for _, count := range []int{280_000, 279_999} {
		for _, adaptive := range []bool{true, false} {
			b.Run(fmt.Sprintf("servers=%d/adaptive=%t", count, adaptive), func(b *testing.B) {
				for b.Loop() {
					solveOverflow(b, OverflowTree{Groups: []SlotGroup{{count, 16}}, Load: 15.9 * float64(count), Adaptive: adaptive, Split: 0.4})
				}
			})
		}
	}
}
