package results_test

import (
	"flag"
	"math"
	"strconv"
	"strings"
	"testing"
	"unicode"

	"pgregory.net/rapid"

	"github.com/losslab/losslab/results"
	"github.com/losslab/losslab/results/internal/layout"
	"github.com/losslab/losslab/results/internal/tabletest"
)

// squeezed is text with each run of spaces and line breaks as one space.
func squeezed(text string) string { return strings.Join(strings.Fields(text), " ") }

// shows checks for each phrase, and for the absence of those after a "!".
func shows(t *testing.T, text string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if phrase, absent := strings.CutPrefix(phrase, "!"); strings.Contains(squeezed(text), phrase) == absent {
			t.Errorf("%q should be there: %t\n%s", phrase, !absent, text)
		}
	}
}

func TestEstimate(t *testing.T) {
	for _, c := range []struct {
		value, low, high float64
		want             string
	}{
		{0.27612, 0.27202, 0.28022, "0.276 ± 0.004"},
		{0.27612, 0.27462, 0.27762, "0.2761 ± 0.0015"},
		{0.0078125, 0.0077325, 0.0078925, "0.00781 ± 0.00008"},
		{13438.03, 13398.03, 13478.03, "13438 ± 40"},
		{1.234e-7, 1.194e-7, 1.274e-7, "1.23e-7 ± 0.04e-7"},
		{3e-6, 6e-7, 8.8e-6, "3e-6 (6e-7..9e-6)"},
		{0.00012, 0.0001, 0.00016, "0.00012 (0.00010..0.00016)"},
		{0, 0, 3.689e-6, "0 (< 3.7e-6)"},
		{-0.0001, -0.0501, 0.0499, "0.00 ± 0.05"},
		{0, -0.04, 0.04, "0 ± 0.04"},
		{12, 12, 12 + 1e-14, "12"},
		{2e7, 2e7, 2e7, "20000000"},
		{0.5, 0, math.Inf(1), "0.5 ± ?"},
		{math.NaN(), 0, 1, "-"},
	} {
		row := results.Row{Value: c.value, Low: c.low, High: c.high, HasInterval: true}
		if got := row.Estimate(); got != c.want {
			t.Errorf("%g in [%g, %g]: got %q, want %q", c.value, c.low, c.high, got, c.want)
		}
	}
}

func TestSweepShowsItsPeak(t *testing.T) {
	text := written(t, tabletest.Sweep(8, "small", "medium", "large").WriteText)
	shows(t, text, "4 24.00 ± 0.04 ◀ best 24.02 +0.1% agrees 22.20 -7.5% differs", "at the best, servers.count 4", "class large 0.00781 ± 0.00016",
		"Not shown: revenue and cost; see --format csv")
	if !strings.HasSuffix(text, "\nProfit peaks at servers.count 4 (24.00 ± 0.04). The simulation agrees with the exact model.\n") {
		t.Errorf("the last line is not the conclusion:\n%s", text)
	}
	if lines := strings.Count(text, "\n"); lines > 45 || strings.Count(text, "◀") != 1 {
		t.Errorf("%d lines, or not one mark:\n%s", lines, text)
	}
	shows(t, tabletest.Sweep(3).Conclusion(), "Profit is highest at servers.count 3", "end of the range")

	grid := written(t, tabletest.Grid(6, "first-fit", "ffd").WriteText)
	shows(t, grid, "first-fit 4 24.00 ± 0.04 ◀", "ffd 4 25.00 ± 0.04 ◀", "peaks at policy ffd, servers.count 4")
}

// sweepOf has one of the rows at each point.
func sweepOf(key string, rows ...results.Row) *results.Table {
	table := &results.Table{Keys: []string{key}, Confidence: 0.95, Tolerance: 0.05}
	for i, row := range rows {
		table.Add(results.Point{Number: i, Settings: []results.Setting{tabletest.Number(float64(i + 1))}, Rows: []results.Row{row}})
	}
	return table
}

func TestPeakIsHonest(t *testing.T) {
	cost := func(v float64) results.Row { return tabletest.Simulated(results.Cost, results.All, v, 0.5) }
	shows(t, sweepOf("load", cost(9), cost(5), cost(5.4), cost(9)).Conclusion(), "Cost is lowest at load 2", "Too close to tell from the best: load 3.")
	shows(t, sweepOf("run.seed", cost(9), cost(5), cost(9)).Conclusion(), "!lowest")
	shows(t, sweepOf("load", cost(5), cost(5)).Conclusion(), "!lowest")
}

func TestSolvedPeakFollowsTheFirstModel(t *testing.T) {
	profit := func(method string, kind results.Kind, v float64) results.Row {
		return results.Row{Metric: results.Profit, Scope: results.All, Method: method, Kind: kind, Value: v}
	}
	table := &results.Table{Keys: []string{"load"}}
	for i, rows := range [][]results.Row{
		{profit("chain", results.Exact, 1), profit("rough", results.Approximation, 9)},
		{profit("fine", results.Approximation, 13438.034), profit("rough", results.Approximation, 8)},
		{profit("fine", results.Approximation, 2), profit("rough", results.Approximation, 7)},
	} {
		table.Add(results.Point{Number: i, Settings: []results.Setting{tabletest.Number(float64(i))}, Rows: rows})
	}
	shows(t, written(t, table.WriteText), "1 13438.03 ◀ best 8", "peaks at load 1 (13438.03 by fine)")
}

func TestLongSweepIsSampled(t *testing.T) {
	table := tabletest.Sweep(5000)
	odd := tabletest.Simulated(results.Revenue, results.All, 1, 0.01)
	table.Add(results.Point{
		Number: 5000, Settings: []results.Setting{tabletest.Number(7777)},
		Rows: append(tabletest.Rows(7777)[12:], odd, tabletest.Model(odd, "markov-chain", results.Exact, 0.5)),
	})
	table.Add(results.Point{Number: 5001, Settings: []results.Setting{tabletest.Number(8888)}, Rows: tabletest.Rows(8888)})
	text := written(t, table.WriteText)
	shows(t, text, "◀ best", "of the points", "7777 1.000 ± 0.010 1.500 +50% differs",
		"markov-chain is wrong (+50% in revenue at servers.count 7777)", "differs from an exact model")
	if lines := strings.Count(text, "\n"); lines > 120 {
		t.Errorf("%d lines", lines)
	}
}

func TestConclusion(t *testing.T) {
	simulated := tabletest.Simulated(results.Blocking, results.All, 0.1, 0.001)
	exact := tabletest.Model(simulated, "erlang-b", results.Exact, 0.001)
	unsure, solved := exact, exact
	unsure.Verdict, solved.Verdict, solved.HasError = results.Inconclusive, results.NotCompared, false
	near := tabletest.Model(simulated, "near", results.Approximation, -0.02)
	far := tabletest.Model(simulated, "far", results.Approximation, 2.9)
	for want, rows := range map[string][]results.Row{
		"No model applies, so the simulation stands unchecked.":                                   {simulated},
		"No model applies, and nothing was simulated.":                                            nil,
		"Solved exactly; nothing was simulated.":                                                  {solved},
		"The simulation agrees with the exact model.":                                             {simulated, exact},
		"The run is too short to check against the exact model. Inconclusive: 1 of 1 comparison.": {simulated, unsure},
		"No exact model applies. Agrees within 5%: near (worst error -2.0%). " +
			"Differs by over 5%: far (+290% in blocking).": {simulated, near, far},
	} {
		if got := tabletest.Single(rows...).Conclusion(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestManyModelsStaySideBySide(t *testing.T) {
	simulated := tabletest.Simulated(results.Blocking, results.All, 0.1, 0.004)
	rows := []results.Row{simulated}
	for _, method := range []string{"kaufman-roberts", "markov-chain"} {
		rows = append(rows, tabletest.Model(simulated, method, results.Exact, 0.01))
	}
	for _, method := range []string{"first-fit-estimate", "erlang-fixed-point", "pooled"} {
		rows = append(rows, tabletest.Model(simulated, method, results.Approximation, -0.2))
	}
	shows(t, written(t, tabletest.Single(rows...).WriteText),
		"blocking 0.100 ± 0.004 0.101 +1.0% agrees 0.0800 -20% ✗ 0.0800 -20% ✗ 0.0800 -20% ✗",
		"✓ agrees", "Exact models: kaufman-roberts and markov-chain.")

	// Exact models that disagree must both be seen.
	rows[2] = tabletest.Model(simulated, "markov-chain", results.Exact, 0.02)
	shows(t, written(t, tabletest.Single(rows...).WriteText), "0.101 +1.0%", "0.102 +2.0%")
}

func TestScopesShown(t *testing.T) {
	shows(t, written(t, tabletest.Single(tabletest.Rows(2, "only")...).WriteText), "!class")

	rows := tabletest.Rows(2)
	for i := range 50 {
		rows = append(rows, tabletest.Simulated(results.Utilization, results.Server(i), 0.5, 0.01))
	}
	table := tabletest.Single(rows...)
	shows(t, written(t, table.WriteText), "!server 1", "each server (--per-server)")
	table.PerServer = true
	shows(t, written(t, table.WriteText), "server 50 0.500", "!Not shown")
}

func TestFootnotes(t *testing.T) {
	difference := func(v float64, note string) results.Row {
		row := tabletest.Simulated(results.Profit.Difference(), results.All, v, 0.05)
		row.Method, row.Note = results.PairedDifference, note
		return row
	}
	shows(t, written(t, sweepOf("load", difference(1, "against ffd"), difference(2, "against ffd")).WriteText),
		"paired-difference [a] 1 1.00 ± 0.05 2 2.00", "[a] against ffd")
	shows(t, written(t, sweepOf("load", difference(1, "one"), difference(2, ""), difference(3, "two")).WriteText),
		"1.00 ± 0.05 [a] 2 2.00 ± 0.05 3 3.00 ± 0.05 [b] [a] one [b] two")
}

func TestOptimum(t *testing.T) {
	shows(t, written(t, tabletest.Optimum(1).WriteText), "maximize profit subject to blocking <= 0.1",
		"markov-chain exact 4 24.01 0 ◀ best", "pooled approximation 3 26 0.5", "Choose servers.count 4", "Regret: pooled 0.5.")
	shows(t, tabletest.Optimum(3).Conclusion(), "At load 1, 2 and 3, choose servers.count 4, 8 and 12.", "Largest regret: pooled 1.5.")
	partly := tabletest.Optimum(2)
	partly.Add(results.Point{Number: 2, Settings: []results.Setting{tabletest.Number(3), {}}})
	shows(t, partly.Conclusion(), "Nothing is feasible at load 3.")
	shows(t, written(t, tabletest.Optimum(0).WriteText), "Nothing is feasible")
	shows(t, written(t, tabletest.Optimum(500).WriteText), "475 of the points")
}

func TestNotesNameTheirPoints(t *testing.T) {
	table := tabletest.Grid(8, "first-fit", "ffd")
	for want, points := range map[string][]int{
		"":                                       nil,
		"servers.count 5..8: ":                   {4, 5, 6, 7, 12, 13, 14, 15},
		"policy ffd: ":                           {8, 9, 10, 11, 12, 13, 14, 15},
		"policy ffd, servers.count 2: ":          {9},
		"policy ffd, servers.count 1 and 4..6: ": {8, 11, 12, 13},
		"4 points, the first at policy first-fit, servers.count 1: ": {0, 1, 10, 11},
		"point 99: ": {99},
	} {
		table.Notes = []results.Note{{Text: "last"}, {Text: "mind", Points: points, Warning: true}}
		if got, want := written(t, table.WriteNotes), "warning: "+want+"mind\nnote: last\n"; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	table.Notes = make([]results.Note, 1000)
	shows(t, written(t, table.WriteNotes), "980 more notes")
}

func TestWideCharactersLineUp(t *testing.T) {
	var offsets []int
	for line := range strings.Lines(written(t, tabletest.Single(tabletest.Rows(2, "大きい", "e\u0301", "abc")...).WriteText)) {
		if before, _, found := strings.Cut(line, "±"); found {
			offsets = append(offsets, len([]rune(strings.NewReplacer("大きい", "123456", "\u0301", "").Replace(before))))
		}
	}
	for _, offset := range offsets[1:] {
		if offset != offsets[0] {
			t.Fatalf("the ± signs stand at %v", offsets)
		}
	}
}

func anyTable(t *rapid.T) *results.Table {
	text := rapid.OneOf(rapid.SampledFrom([]string{"a", "b", "\x1b[31m", "\u202e", strings.Repeat("長", 70), strings.Repeat("x.", 80)}), rapid.StringN(1, 20, -1))
	number := rapid.OneOf(rapid.Float64(), rapid.Float64Range(0, 1), rapid.SampledFrom([]float64{0, math.NaN(), math.Inf(1)}))
	table := &results.Table{Name: text.Draw(t, "name"), Confidence: 0.95, Notes: []results.Note{{Text: text.Draw(t, "note"), Points: []int{0}}}}
	for k := range rapid.IntRange(0, 6).Draw(t, "keys") {
		table.Keys = append(table.Keys, text.Draw(t, "key")+strconv.Itoa(k))
	}
	if len(table.Keys) > 0 && rapid.Bool().Draw(t, "optimum") {
		table.Goal = &results.Goal{Objective: text.Draw(t, "goal"), Varied: rapid.IntRange(1, len(table.Keys)).Draw(t, "varied")}
	}
	row := rapid.Custom(func(t *rapid.T) results.Row {
		return results.Row{
			Metric: rapid.SampledFrom([]results.Metric{results.Profit, results.Blocking}).Draw(t, "metric"),
			Scope:  rapid.SampledFrom([]results.Scope{results.All, results.Class(text.Draw(t, "class"))}).Draw(t, "scope"),
			Method: text.Draw(t, "method"), Note: rapid.OneOf(rapid.Just(""), text).Draw(t, "note"),
			Kind: results.Kind(rapid.IntRange(0, 2).Draw(t, "kind")), Verdict: results.Verdict(rapid.IntRange(0, 3).Draw(t, "verdict")),
			Value: number.Draw(t, "value"), Low: number.Draw(t, "low"), High: number.Draw(t, "high"), Error: number.Draw(t, "error"),
			HasInterval: rapid.Bool().Draw(t, "interval"), HasError: true,
		}
	})
	for i := range rapid.IntRange(0, 4).Draw(t, "points") {
		p := results.Point{Number: i, Rows: rapid.SliceOfN(row, 0, 12).Draw(t, "rows")}
		for range table.Keys {
			p.Settings = append(p.Settings, rapid.SampledFrom([]results.Setting{tabletest.Number(float64(i)), {Text: text.Draw(t, "setting")}}).Draw(t, "setting"))
		}
		table.Add(p)
	}
	return table
}

func TestAnyTableFitsAndIsInert(t *testing.T) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		t.Fatal(err)
	}
	rapid.Check(t, func(t *rapid.T) {
		table := anyTable(t)
		var out strings.Builder
		if table.WriteText(&out) != nil || table.WriteNotes(&out) != nil {
			t.Fatal("not written")
		}
		for line := range strings.SplitSeq(out.String(), "\n") {
			if layout.Width(line) > 100 || strings.ContainsFunc(line, unicode.IsControl) || strings.ContainsAny(line, "\u202e") || strings.Contains(line, "NaN") {
				t.Fatalf("bad line %q", line)
			}
		}
	})
}
