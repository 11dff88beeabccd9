package conclusion_test

import (
	"math"
	"testing"

	"github.com/losslab/losslab/results"
	"github.com/losslab/losslab/results/internal/tabletest"
)

func TestPeakIsHonest(t *testing.T) {
	cost := func(v float64) results.Row { return tabletest.Simulated(results.Cost, results.All, v, 0.5) }
	tabletest.Shows(t, tabletest.SweepOf("policy.d", cost(9), cost(5), cost(5.4), cost(9)).Conclusion(), "Cost is lowest at policy.d 2", "Too close to tell from the best: policy.d 3.")
	tabletest.Shows(t, tabletest.SweepOf("run.seed", cost(9), cost(5), cost(9)).Conclusion(), "!best")
	tabletest.Shows(t, tabletest.SweepOf("policy.d", cost(5), cost(5)).Conclusion(), "!lowest")
}

func TestNobodyChoosesTheLoad(t *testing.T) {
	cost := func(v float64) results.Row { return tabletest.Simulated(results.Cost, results.All, v, 0.5) }
	tabletest.Shows(t, tabletest.SweepOf("load", cost(5), cost(7), cost(9)).Conclusion(), "Cost rises from 5.0 to 9.0 as load goes from 1 to 3.", "!lowest", "!range")
	tabletest.Shows(t, tabletest.Sweep(3).Conclusion(), "Profit is highest at servers.count 3", "end of the range")
}

func TestSolvedPeakFollowsTheFirstModel(t *testing.T) {
	profit := func(method string, kind results.Kind, v float64) results.Row {
		return results.Row{Metric: results.Profit, Scope: results.All, Method: method, Kind: kind, Value: v}
	}
	table := &results.Table{Keys: []string{"servers.count"}}
	for i, rows := range [][]results.Row{
		{profit("chain", results.Exact, 1), profit("rough", results.Approximation, 9)},
		{profit("fine", results.Approximation, 13438.034), profit("rough", results.Approximation, 8)},
		{profit("fine", results.Approximation, 2), profit("rough", results.Approximation, 7)},
	} {
		table.Add(results.Point{Number: i, Settings: []results.Setting{tabletest.Number(float64(i))}, Rows: rows})
	}
	tabletest.Shows(t, tabletest.Written(t, table.WriteText), "1 13438.03 ◀ best", "peaks at servers.count 1: 13438.03 by fine")
}

func TestConclusion(t *testing.T) {
	simulated := tabletest.Simulated(results.Blocking, results.All, 0.1, 0.001)
	exact := tabletest.Model(simulated, "erlang-b", results.Exact, 0.001)
	unsure, solved := exact, exact
	unsure.Verdict, solved.Verdict, solved.HasError = results.Inconclusive, results.NotCompared, false
	near := tabletest.Model(simulated, "near", results.Approximation, -0.02)
	far := tabletest.Model(simulated, "far", results.Approximation, 2.9)
	const lost, alone = "10% of the jobs are lost (blocking 0.1000 ± 0.0010). ", "This comes from the simulation, as no exact formula covers the system."
	for want, rows := range map[string][]results.Row{
		lost + alone: {simulated},
		"No formula covers this system; losslab run simulates it.":                                                                nil,
		"10% of the jobs are lost (blocking 0.1001 by erlang-b). This is solved exactly; nothing was simulated.":                  {solved},
		lost + "The simulation agrees with the exact model erlang-b.":                                                             {simulated, exact},
		lost + "The run is too short to check against the exact model erlang-b.":                                                  {simulated, unsure},
		lost + alone + " Approximations of blocking: near is 2.0% too low (optimistic); far is 290% too high (on the safe side).": {simulated, far, near},
	} {
		if got := tabletest.Single(rows...).Conclusion(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

// policies sweeps first-fit, best-fit and random, which have these rows.
func policies(rows ...[]results.Row) *results.Table {
	table := &results.Table{Keys: []string{"policy"}, Confidence: 0.95}
	for i := range rows {
		table.Add(results.Point{Number: i, Settings: []results.Setting{{Text: []string{"first-fit", "best-fit", "random"}[i]}}, Rows: rows[i]})
	}
	return table
}

// blocking has wide intervals of its own, and a narrow one of its difference from first fit's 0.1.
func blocking(value, pairedHalfWidth float64) []results.Row {
	rows := []results.Row{tabletest.Simulated(results.Blocking, results.All, value, 0.04)}
	if pairedHalfWidth > 0 {
		paired := tabletest.Simulated(results.Blocking.Difference(), results.All, value-0.1, pairedHalfWidth)
		paired.Method, paired.Note = results.PairedDifference, "minus first-fit"
		rows = append(rows, paired)
	}
	return rows
}

func TestPoliciesAreRankedByTheirPairedDifferences(t *testing.T) {
	first := blocking(0.1, 0)
	for want, table := range map[string]*results.Table{
		"Policy best-fit wins: blocking is 0.010 ± 0.003 (10%) below first-fit's and 0.030 ± 0.007 (25%) below random's.": policies(first, blocking(0.09, 0.003), blocking(0.12, 0.004)),
		"Policy first-fit wins: blocking is 0.025 ± 0.003 (20%) below best-fit's.":                                        policies(first, blocking(0.125, 0.003)),
		"Policies best-fit and first-fit tie for the best: under best-fit, blocking is 0.021 ± 0.007":                     policies(first, blocking(0.099, 0.003), blocking(0.12, 0.004)),
		"The policies cannot be told apart by blocking.":                                                                  policies(first, blocking(0.099, 0.003)),
	} {
		tabletest.Shows(t, table.Conclusion(), want)
	}
}

func TestTheCheckSaysWhatItCovers(t *testing.T) {
	first, random := blocking(0.1, 0), blocking(0.2, 0.004)
	random = append(random, tabletest.Model(random[0], "random-routing", results.Exact, 0.01))
	tabletest.Shows(t, policies(first, blocking(0.09, 0.003), random).Conclusion(), "agrees with the exact model random-routing at policy random.",
		"The values at policy first-fit and best-fit, the best among them, come from the simulation alone.")

	head := tabletest.Simulated(results.Overflow, results.Server(0), 0.7, 0.01)
	first = append(first, head, tabletest.Model(head, "first-fit-head", results.Exact, 0.001))
	tabletest.Shows(t, tabletest.Written(t, tabletest.Single(first...).WriteText),
		"The first server is confirmed by an exact model; the whole fleet's blocking comes from the simulation alone.", "!agrees", "!overflow")
	tabletest.Shows(t, policies(first, blocking(0.09, 0.003), random).Conclusion(), "At policy first-fit the first server is confirmed", "The values at policy best-fit,")
	first[len(first)-1] = tabletest.Model(head, "first-fit-head", results.Exact, 0.2)
	tabletest.Shows(t, tabletest.Written(t, tabletest.Single(first...).WriteText), "first-fit-head is wrong (+20% in overflow of server 1)", "0.840 +20% differs")
}

func TestABestPointThatLosesAClassSaysSo(t *testing.T) {
	table := &results.Table{Keys: []string{"servers.capacity"}}
	for i, large := range []float64{1, 0.5} {
		table.Add(results.Point{Number: i, Settings: []results.Setting{tabletest.Number(float64(4 + i))}, Rows: []results.Row{
			tabletest.Simulated(results.Profit, results.All, 10*large, 0.1), tabletest.Simulated(results.Blocking, results.Class("large"), large, 0),
		}})
	}
	tabletest.Shows(t, table.Conclusion(), "But that choice loses every job of class large.")
}

func TestAnUnstableQueueIsNotARunTooShort(t *testing.T) {
	unstable := results.Row{Metric: results.Wait, Scope: results.All, Method: results.Simulation, Value: math.NaN(), Note: "unstable"}
	model := unstable
	model.Method, model.Kind = "erlang-c", results.Exact
	tabletest.Shows(t, tabletest.Single(unstable, model).Conclusion(), "The queue is unstable: it grows for ever. That is by the exact model erlang-c.", "!too short")
}

func TestNoLossSeenIsABound(t *testing.T) {
	none := results.Row{Metric: results.Blocking, Scope: results.All, Method: results.Simulation, High: 3e-5, HasInterval: true}
	model := results.Row{Metric: results.Blocking, Scope: results.All, Method: "erlang-b", Kind: results.Exact, Value: 1.634e-10, Verdict: results.Inconclusive}
	tabletest.Shows(t, tabletest.Single(none, model).Conclusion(), "No job was lost: blocking is under 3e-5, and 1.63e-10 by erlang-b.")
}

func TestAnApproximationFarTooLowIsOffByAFactor(t *testing.T) {
	model := results.Row{Metric: results.Blocking, Scope: results.All, Method: "pooled", Kind: results.Approximation, Value: 1e-15}
	split := results.Row{Metric: results.Blocking, Scope: results.All, Method: results.Simulation, Value: 3e-10, Low: 2.9e-10, High: 3.1e-10, HasInterval: true}
	tabletest.Shows(t, tabletest.Single(split, model).Conclusion(), "pooled is 3e5 times too low")
}

func TestOnlyAPairedDifferenceMakesATie(t *testing.T) {
	table := policies(blocking(0.1, 0), blocking(0.05, 0.004), blocking(0.053, 0.004))
	tabletest.Shows(t, table.Conclusion(), "This run cannot tell which of best-fit and random is best", "run those policies alone", "!tie")
	table.Margins = []results.Margin{{Point: 1, Other: 2, Metric: results.Blocking, Value: -0.003, Low: -0.007, High: 0.001}}
	tabletest.Shows(t, table.Conclusion(), "Policies best-fit and random tie for the best", "!alone at")
	table.Margins[0].Low, table.Margins[0].High = -0.004, -0.002
	tabletest.Shows(t, table.Conclusion(), "Policy best-fit wins: blocking is 0.0030 ± 0.0010 (5.7%) below random's")
}

func TestApproximationsAreJudgedByTheBestValueWhereTheyCanBe(t *testing.T) {
	model := func(method string, kind results.Kind, value float64) results.Row {
		return results.Row{Metric: results.Blocking, Scope: results.All, Method: method, Kind: kind, Value: value}
	}
	rough := tabletest.Simulated(results.Blocking, results.All, 2e-5, 2e-5)
	sweep := func(first ...results.Row) string {
		table := &results.Table{Keys: []string{"load"}}
		second := []results.Row{tabletest.Simulated(results.Blocking, results.All, 0.1, 0.001), model("a", results.Approximation, 0.12), model("b", results.Approximation, 0.13)}
		for i, rows := range [][]results.Row{first, second} {
			table.Add(results.Point{Number: i, Settings: []results.Setting{tabletest.Number(float64(i + 1))}, Rows: rows})
		}
		return table.Conclusion()
	}
	low := model("a", results.Approximation, 1e-6)
	tabletest.Shows(t, sweep(rough, model("chain", results.Exact, 1e-5), low), "a is 90% too low to 20% too high (not always safe)", "b is 30% too high at load 2 (on the safe side)")
	tabletest.Shows(t, sweep(rough, low), "a is up to 20% too high at load 2 (on the safe side)")
}

func TestAQueueThatMayBeUnstableWinsNothing(t *testing.T) {
	rows := func(cost, wait float64, note string) []results.Row {
		waits := tabletest.Simulated(results.Wait, results.All, wait, wait/100)
		waits.Note = note
		return []results.Row{tabletest.Simulated(results.Cost, results.All, cost, 0.01), waits}
	}
	table := policies(rows(1, math.NaN(), "unstable, or too near its limit for this run to tell"), rows(2, 1, ""), rows(3, 1, ""))
	tabletest.Shows(t, table.Conclusion(), "Policy best-fit wins", "!first-fit's")
	if index, row := table.Best(); index != 1 || row == nil {
		t.Errorf("the best is point %d: %v", index, row)
	}
}
