package policies_test

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/losslab/losslab/internal/testenv"
	"github.com/losslab/losslab/policies"
	"github.com/losslab/losslab/sim"
	"github.com/losslab/losslab/sim/simtest"
)

func TestMutualOverflowConforms(t *testing.T) {
	testenv.Lengthy(t)
	simtest.Check(t, policies.MutualOverflow{}.New)
	simtest.Check(t, policies.MutualOverflow{Splits: [][]float64{{0.3}, {0.5}, {1}}}.New)
}

// reachable lists the servers from low to high that a job may end on. At each
// inner node, numbered in preorder, order is below 0 if it tries the left half
// first, above 0 if the right, and 0 if either.
func reachable(s *sim.Servers, kind int32, node, low, high int, order func(node, low, middle, high int) int) []int {
	if high-low == 1 {
		return slices.DeleteFunc([]int{low}, func(server int) bool { return !s.Fits(kind, server) })
	}
	middle := low + (high-low+1)/2
	left, right := reachable(s, kind, node+1, low, middle, order), reachable(s, kind, node+middle-low, middle, high, order)
	if len(left) > 0 && len(right) > 0 {
		if first := order(node, low, middle, high); first < 0 {
			return left
		} else if first > 0 {
			return right
		}
	}
	return append(left, right...)
}

func checkReachable(t *testing.T, allowed []int) func(int) {
	t.Helper()
	return func(got int) {
		if !slices.Contains(allowed, got) && (got != sim.Lost || len(allowed) > 0) {
			t.Fatalf("got %d, want one of %v", got, allowed)
		}
	}
}

// sometimesLarge now and then multiplies the servers and the load, so that the
// tree has stored rows.
func sometimesLarge(c simtest.Case, random *rand.Rand) simtest.Case {
	by := oneOf(random, 1, 1, 1, 3, 7)
	for g := range c.Groups {
		c.Groups[g].Count *= by
	}
	for i := range c.Jobs {
		c.Jobs[i].End += float64(by-1) * (c.Jobs[i].End - c.Jobs[i].Arrival)
	}
	return c
}

func TestMutualOverflowTriesTheLessUtilisedHalf(t *testing.T) {
	testenv.Lengthy(t)
	for c, random := range randomCases(t) {
		run(t, sometimesLarge(c, random), policies.MutualOverflow{}.New, hooks{placing: func(s *sim.Servers, job sim.Job) func(int) {
			needed := func(r int) bool { return s.Size(job.Kind)[r] > 0 }
			return checkReachable(t, reachable(s, job.Kind, 0, 0, s.Len(), func(_, low, middle, high int) int {
				return utilization(s, low, middle, needed).Cmp(utilization(s, middle, high, needed))
			}))
		}})
	}
}

func TestMutualOverflowReadsEachClassesSplitsInPreorder(t *testing.T) {
	for c, random := range randomCases(t) {
		splits := make([][]float64, 3)
		policy := func(s *sim.Servers) sim.Policy {
			for class := range splits {
				for range s.Len() - 1 {
					splits[class] = append(splits[class], float64(random.IntN(2)))
				}
			}
			return policies.MutualOverflow{Splits: splits}.New(s)
		}
		run(t, sometimesLarge(c, random), policy, hooks{placing: func(s *sim.Servers, job sim.Job) func(int) {
			return checkReachable(t, reachable(s, job.Kind, 0, 0, s.Len(), func(node, _, _, _ int) int {
				return cmp.Compare(0.5, splits[s.Class(job.Kind)][node])
			}))
		}})
	}
}

func TestMutualOverflowSharesOnAnEmptyFleet(t *testing.T) {
	two := fleet(5, 0)
	two.Groups[0].Capacity, two.Kinds = []int64{1, 1}, sim.Kinds{Class: []int32{0}, Sizes: []int64{1, 1}}
	for _, c := range []simtest.Case{passing(fleet(5, 1, 1), 30_000), passing(two, 30_000)} {
		// The tree is (((0 1) 2) (3 4)).
		checkShares(t, answers(t, c, policies.MutualOverflow{}.New), 0.125, 0.125, 0.25, 0.25, 0.25)
		checkShares(t, answers(t, c, policies.MutualOverflow{Splits: [][]float64{{0.8}}}.New), 0.512, 0.128, 0.16, 0.16, 0.04)
		checkShares(t, answers(t, c, policies.MutualOverflow{Splits: [][]float64{{0.6, 0.5, 0.1, 0.25}}}.New), 0.03, 0.27, 0.3, 0.1, 0.3)
	}
}

func TestMutualOverflowTossesAFreshCoinAtEachNode(t *testing.T) {
	c, even := passing(fleet(128, 1, 1), 50_000), slices.Repeat([]float64{1.0 / 128}, 128)
	checkShares(t, answers(t, c, policies.MutualOverflow{}.New), even...)
	checkShares(t, answers(t, c, policies.MutualOverflow{Splits: [][]float64{{0.5}}}.New), even...)
}

func TestMutualOverflowFillsALargeFleet(t *testing.T) {
	testenv.Lengthy(t)
	const servers = 140_001 // enough for racks of more than 16
	for _, policy := range []policies.MutualOverflow{{}, {Splits: [][]float64{{0.4}}}} {
		tally := run(t, staying(fleet(servers, 1, 1), make([]int32, servers+1)...), policy.New, hooks{})
		if lost := tally.Classes[0].Lost; lost != 1 {
			t.Errorf("%+v lost %d jobs, want the last alone", policy, lost)
		}
	}
}

func TestMutualOverflowBalancesAFleetWhoseTotalPasses64Bits(t *testing.T) {
	got := answers(t, staying(fleet(16, 1<<62, 1<<61), make([]int32, 16)...), policies.MutualOverflow{}.New)
	if slices.Sort(got); len(slices.Compact(got)) != 16 {
		t.Errorf("16 jobs went to the servers %v, want one each", got)
	}
}
