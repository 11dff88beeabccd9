package analytic_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/losslab/losslab/analytic"
)

const defaultStates = 300_000

func agree(tb testing.TB, what string, got, want, tolerance float64) {
	tb.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)+1e-300) {
		tb.Errorf("%s = %.15g, want %.15g", what, got, want)
	}
}

func allAgree(tb testing.TB, what string, got, want []float64, tolerance float64) {
	tb.Helper()
	if len(got) != len(want) {
		tb.Fatalf("%s = %v, want %v", what, got, want)
	}
	for i := range want {
		agree(tb, fmt.Sprintf("%s[%d]", what, i), got[i], want[i], tolerance)
	}
}

// outcomesAgree compares every measure that the first outcome gives.
func outcomesAgree(tb testing.TB, got, want analytic.Outcome) {
	tb.Helper()
	const tolerance = 1e-10
	measure := func(what string, got, want analytic.Measure) {
		if got.Known {
			agree(tb, what, got.Value, want.Value, tolerance)
		}
	}
	allAgree(tb, "blocking", got.Blocking, want.Blocking, tolerance)
	allAgree(tb, "admitted", got.Admitted, want.Admitted, tolerance)
	measure("full", got.Full, want.Full)
	measure("power", got.Power, want.Power)
	for s, server := range got.Servers {
		agree(tb, "a server's utilisation", server.Utilization, want.Servers[s].Utilization, tolerance)
		measure("a server's time full", server.Full, want.Servers[s].Full)
		measure("a server's power", server.Power, want.Servers[s].Power)
	}
}

// valid fails on an error, which these tests expect nowhere that they use it.
func valid[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func trafficOf(classes ...analytic.Class) *analytic.Traffic {
	return valid(analytic.NewTraffic(classes, defaultStates))
}

func jobs(load float64, size ...int64) analytic.Class { return analytic.Class{Size: size, Load: load} }

func alike(count int, capacity ...int64) []analytic.Group {
	return []analytic.Group{{Count: count, Capacity: capacity}}
}

// threeSizes and fourSizes are the systems of Ezhilchelvan and Mitrani's
// figures 1 and 4, the second at any scale.
func threeSizes() *analytic.Traffic { return trafficOf(jobs(6, 1), jobs(2, 3), jobs(2, 5)) }

func fourSizes(scale float64) *analytic.Traffic {
	return trafficOf(jobs(6*scale, 1), jobs(4*scale, 2), jobs(4*scale, 4), jobs(2*scale, 8))
}

func drawAmounts(rng *rand.Rand, resources int, least, most int64) []int64 {
	amounts := make([]int64, resources)
	for r := range amounts {
		amounts[r] = least + rng.Int64N(most-least+1)
	}
	return amounts
}

// drawClasses draws classes that each need some resource.
func drawClasses(rng *rand.Rand, resources int, largest int64) []analytic.Class {
	classes := make([]analytic.Class, 1+rng.IntN(4))
	for k := range classes {
		classes[k] = jobs(math.Exp(2*rng.NormFloat64()), drawAmounts(rng, resources, 0, largest)...)
		if slices.Max(classes[k].Size) == 0 {
			classes[k].Size[rng.IntN(resources)] = 1
		}
	}
	return classes
}

func drawPower(rng *rand.Rand) []float64 {
	return [][]float64{nil, {20, 90}, {20, 60, 70, 100}}[rng.IntN(3)]
}

// packed is the room left on each server by first fit, or nil if a job finds none.
func packed(fleet []analytic.Group, classes []analytic.Class, counts []int) [][]int64 {
	var rooms [][]int64
	for _, group := range fleet {
		for range group.Count {
			rooms = append(rooms, slices.Clone(group.Capacity))
		}
	}
	for k, count := range counts {
		for range count {
			s := slices.IndexFunc(rooms, func(room []int64) bool { return hasRoom(room, classes[k]) })
			if s < 0 {
				return nil
			}
			for r, amount := range classes[k].Size {
				rooms[s][r] -= amount
			}
		}
	}
	return rooms
}

func hasRoom(room []int64, class analytic.Class) bool {
	for r, amount := range class.Size {
		if amount > room[r] {
			return false
		}
	}
	return true
}

// byDefinition sums the product form over every mix of jobs that first fit packs,
// class after class. It also reports whether each mix packs without any one job.
func byDefinition(fleet []analytic.Group, classes []analytic.Class) (analytic.Outcome, bool) {
	sum := analytic.Outcome{Blocking: make([]float64, len(classes)), Admitted: make([]float64, len(classes))}
	counts, closed := make([]int, len(classes)), true
	packsWith := func(k, change int) bool {
		changed := slices.Clone(counts)
		changed[k] += change
		return packed(fleet, classes, changed) != nil
	}
	var mixes [][]int
	var weights []float64
	var total float64
	var list func(k int, weight float64)
	list = func(k int, weight float64) {
		if k == len(classes) {
			mixes, weights, total = append(mixes, slices.Clone(counts)), append(weights, weight), total+weight
			return
		}
		for ; packsWith(k, 0); counts[k]++ {
			list(k+1, weight)
			weight *= classes[k].Load / float64(counts[k]+1)
		}
		counts[k] = 0
	}
	list(0, 1)
	for m := range mixes {
		counts = mixes[m]
		for k := range classes {
			if packsWith(k, 1) {
				sum.Admitted[k] += weights[m] / total
			} else {
				sum.Blocking[k] += weights[m] / total
			}
			closed = closed && packsWith(k, -1)
		}
		addPacking(&sum, fleet, classes, packed(fleet, classes, counts), weights[m]/total)
	}
	return sum, closed
}

func addPacking(sum *analytic.Outcome, fleet []analytic.Group, classes []analytic.Class, rooms [][]int64, probability float64) {
	if sum.Servers == nil {
		sum.Servers = make([]analytic.ServerOutcome, len(rooms))
	}
	s, allFull := 0, true
	for _, group := range fleet {
		for range group.Count {
			room, server := rooms[s], &sum.Servers[s]
			for r, capacity := range group.Capacity {
				server.Utilization += probability * float64(capacity-room[r]) / float64(capacity) / float64(len(room))
			}
			if slices.ContainsFunc(classes, func(c analytic.Class) bool { return hasRoom(room, c) }) {
				allFull = false
			} else {
				server.Full.Value += probability
			}
			if !slices.Equal(room, group.Capacity) {
				watts := interpolate(group.Power, 1-float64(room[0])/float64(group.Capacity[0]))
				server.Power.Value += probability * watts
				sum.Power.Value += probability * watts
			}
			s++
		}
	}
	if allFull {
		sum.Full.Value += probability
	}
}

func interpolate(curve []float64, utilization float64) float64 {
	watts := 0.0
	for i, point := range curve {
		watts += point * max(0, 1-math.Abs(utilization*float64(len(curve)-1)-float64(i)))
	}
	return watts
}
