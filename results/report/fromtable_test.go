package report

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/losslab/losslab/results"
	"github.com/losslab/losslab/results/internal/tabletest"
)

func firstSection(t *testing.T, table *results.Table) Section {
	t.Helper()
	r, err := FromTable(table, Source{})
	if err != nil {
		t.Fatal(err)
	}
	if err := r.check(); err != nil {
		t.Fatal(err)
	}
	if size := len(rendered(t, r.writeHTML)); size > 2<<20 {
		t.Errorf("the page has %d bytes", size)
	}
	return r.Sections[0]
}

func equal[T comparable](t *testing.T, got []T, want ...T) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func each[T, U any](items []T, f func(T) U) []U {
	var out []U
	for _, item := range items {
		out = append(out, f(item))
	}
	return out
}

func figureID(f Figure) string { return f.ID }

func TestOneKey(t *testing.T) {
	figures := firstSection(t, tabletest.Sweep(8, "small", hostile)).Figures
	equal(t, each(figures, figureID), "profit", "blocking", "blocking-by-class", "utilization")
	values, errs := figures[0].Panels[0], figures[0].Panels[1]
	equal(t, each(values.Series, func(s Series) Style { return s.Style }), Simulated, Exact, Approximate)
	equal(t, values.Series[0].Points[3:4], Point{4, 24, 24 - 0.04, 24 + 0.04, true})
	equal(t, values.Annotations, Annotation{Ring, 4, 24, "best: 4"})
	if p := errs.Series[0].Points[1]; len(errs.Series) != 1 || p.Y != -0.15 || !(p.Low < p.Y && p.Y < p.High) {
		t.Errorf("the errors are %v", errs.Series)
	}
	equal(t, []bool{values.Y.Log, figures[1].Panels[0].Y.Log}, false, true)
}

func TestPoliciesAreSeries(t *testing.T) {
	panels := firstSection(t, tabletest.Grid(5, "first-fit", "ffd")).Figures[0].Panels
	p := panels[0]
	equal(t, each(p.Series[:2], func(s Series) string { return p.X.Label + " " + s.Group }), "servers.count first-fit", "servers.count ffd")

	equal(t, each(panels, func(p Panel) string { return p.Title }), "", "first-fit", "ffd")

	p = firstSection(t, tabletest.Grid(1, "first-fit", "ffd")).Figures[0].Panels[0]
	equal(t, p.X.Categories, "first-fit", "ffd")
}

func TestNoKey(t *testing.T) {
	figures := firstSection(t, tabletest.Single(tabletest.Rows(4, "a", "b")...)).Figures
	equal(t, figures[0].Panels[0].X.Categories, "simulation", "markov-chain (exact)", "pooled")
	equal(t, figures[2].Panels[0].X.Categories, "a", "b")
	equal(t, each(firstSection(t, tabletest.Single()).Figures, figureID))
}

func TestSolvedErrorsAreAgainstTheExactModel(t *testing.T) {
	table := tabletest.Single(
		results.Row{Metric: results.Blocking, Scope: results.All, Method: "exact", Kind: results.Exact, Value: 0.2},
		results.Row{Metric: results.Blocking, Scope: results.All, Method: "rough", Kind: results.Approximation, Value: 0.3})
	if got := firstSection(t, table).Figures[0].Panels[1].Series[0].Points[0].Y; math.Abs(got-0.5) > 1e-12 {
		t.Errorf("got %g, want 0.5", got)
	}
}

func TestExactModelsShareALineAndLargeErrorsAreRatios(t *testing.T) {
	table := &results.Table{Keys: []string{"load"}}
	simulated := tabletest.Simulated(results.Blocking, results.All, 0.01, 0.001)
	for i, method := range []string{"a", "b"} {
		table.Add(results.Point{Number: i, Settings: []results.Setting{tabletest.Number(float64(i))}, Rows: []results.Row{
			simulated, tabletest.Model(simulated, method, results.Exact, 0), tabletest.Model(simulated, "rough", results.Approximation, 53),
		}})
	}
	panels := firstSection(t, table).Figures[0].Panels
	equal(t, each(panels[0].Series, func(s Series) string { return s.Name }), "simulation", "a or b (exact)", "rough")
	if ratio := panels[1].Series[0].Points[0].Y; ratio != 54 || !panels[1].Y.Log {
		t.Errorf("got %g on %+v, want 54 on a logarithmic axis", ratio, panels[1].Y)
	}
}

func TestOptimumFigure(t *testing.T) {
	panels := firstSection(t, tabletest.Optimum(3)).Figures[0].Panels
	equal(t, each(panels, func(p Panel) string { return p.Y.Label }), "best servers.count", "profit", "regret")
	equal(t, panels[0].Series[2].Points, Point{X: 1, Y: 3}, Point{X: 2, Y: 7}, Point{X: 3, Y: 11})
}

func TestLargeTablesAreSampled(t *testing.T) {
	var names []string
	for i := range 1024 {
		names = append(names, strconv.Itoa(i))
	}
	for want, table := range map[string]*results.Table{
		"4,850 of the 5,000 settings of servers.count": tabletest.Sweep(5000),
		"94 of the 100 curves":                         tabletest.Grid(5, names[:100]...),
		"blocking by class past the first 4 of 1,024":  tabletest.Sweep(5, names...),
		"blocking by class past the first 16 of 1,024": tabletest.Single(tabletest.Rows(4, names...)...),
	} {
		section := firstSection(t, table)
		if !strings.Contains(section.Text, want) {
			t.Errorf("no %q in %q", want, section.Text)
		}
		if table.Len() > 1 && len(section.Figures[0].Panels[0].Annotations) != 1 {
			t.Errorf("%s: the sample lost the best point", want)
		}
	}
}

func TestNamesMakeSafeIDs(t *testing.T) {
	var rows []results.Row
	for _, metric := range []results.Metric{"../A", "a?", "名"} {
		rows = append(rows, tabletest.Simulated(metric, results.Server(0), 1, 0.1))
	}
	table := tabletest.Single(rows...)
	table.PerServer = true
	equal(t, each(firstSection(t, table).Figures, figureID), "a-by-server", "a-by-server-2", "by-server")
}

func BenchmarkReportOfARun(b *testing.B) {
	for _, points := range []int{8, 100_000} {
		table := tabletest.Sweep(points, "small", "medium", "large")
		b.Run(strconv.Itoa(points), func(b *testing.B) {
			for b.Loop() {
				r, err := FromTable(table, Source{})
				if err != nil {
					b.Fatal(err)
				}
				if err := r.Write(b.Context(), b.TempDir()); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
