package experiments_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/losslab/losslab/internal/testenv"
	"github.com/losslab/losslab/results"
)

// scenarioDraw makes small random scenarios in which jobs are often lost.
type scenarioDraw struct {
	*rand.Rand
	resources, servers int
}

func (d *scenarioDraw) oneOf(choices ...string) string { return choices[d.IntN(len(choices))] }

// amounts are in halves. With mayLack, one of two resources may be 0.
func (d *scenarioDraw) amounts(least, most int, mayLack bool) string {
	var amounts [2]float64
	for r := range amounts {
		amounts[r] = float64(least+d.IntN(most-least+1)) / 2
	}
	if d.resources == 1 {
		return fmt.Sprint(amounts[0])
	}
	if mayLack {
		amounts[d.IntN(2)] = 0
	}
	return fmt.Sprintf("{cpu: %g, memory: %g}", amounts[0], amounts[1])
}

func (d *scenarioDraw) list(least, most int) string {
	items := make([]string, d.servers)
	for i := range items {
		items[i] = fmt.Sprint(least + d.IntN(most-least+1))
	}
	return "[" + strings.Join(items, ", ") + "]"
}

func (d *scenarioDraw) shape() string {
	return d.oneOf("dist: uniform", "dist: deterministic", "dist: gamma, cv: 0.5", "dist: lognormal, cv: 1.5",
		"dist: hyperexponential, cv: 2", "dist: pareto, shape: 3", "dist: empirical, values: [1, 4], weights: [3, 1]")
}

func (d *scenarioDraw) scenario(policy string) string {
	var text strings.Builder
	d.resources, d.servers = 1+d.IntN(3)/2, 0
	text.WriteString("servers:\n")
	power := d.oneOf("{idle: 20, per_unit: 3}", "{curve: [10, 30, 35, 40, 42, 44, 46, 48, 50, 60, 80]}")
	for range 1 + d.IntN(2) {
		count := 1 + d.IntN(2)
		d.servers += count
		fmt.Fprintf(&text, "- {count: %d, capacity: %s, power: %s}\n", count, d.amounts(3, 6, d.servers > count && d.IntN(4) == 0), power)
	}
	text.WriteString("classes:\n")
	size, oneSize, renewal := d.amounts(1, 3, false), d.IntN(2) == 0, d.IntN(5) == 0
	for k := range 1 + d.IntN(3) {
		if !oneSize {
			size = d.amounts(1, 4, d.IntN(2) == 0)
		}
		arrivals, service := d.oneOf("rate: 1", "rate: 2", "rate: 3", "rate: 5"), d.oneOf("mean: 1", "mean: 2")
		switch {
		case k > 0 && (renewal || d.IntN(8) == 0):
			arrivals = "rate: 0"
		case renewal:
			arrivals += ", " + d.shape()
		case d.IntN(2) == 0:
			service += ", " + d.shape()
		}
		fmt.Fprintf(&text, "- {name: c%d, size: %s, arrivals: {%s}, service: {%s}, revenue: %d, latency: %s, utility: {best: 2, worst: %s}}\n",
			k, size, arrivals, service, k+1, d.list(1, 9), d.oneOf("7", "9"))
	}
	fmt.Fprintf(&text, "policy: %s\n", strings.ReplaceAll(policy, "WEIGHTS", strings.Replace(d.list(0, 3), "0", "1", 1)))
	fmt.Fprintf(&text, "costs: {server: 1, loss: 0.5}\nrun: {jobs: 20000, seed: %d}\n", 1+d.IntN(1000))
	return text.String()
}

// Every exact value must pass the test against the simulation, and equal every
// other exact value of the same thing.
func TestExactModelsAgreeOnRandomScenarios(t *testing.T) {
	testenv.Lengthy(t)
	draws := 12
	if testenv.Full() {
		draws = 40
	}
	for i, policy := range []string{
		"first-fit", "ffd", "dedicated", "random", "{name: random, weights: WEIGHTS}", "{name: power-of-d, d: 1}", "{name: power-of-d, d: 4}",
		"least-loaded", "best-fit", "throttled", "{name: pabfd, interval: 20}", "mutual-overflow", "nearest", "utility",
	} {
		t.Run(policy, func(t *testing.T) {
			draw, agreed := scenarioDraw{Rand: rand.New(rand.NewPCG(uint64(i), 1))}, 0
			for range draws {
				text := draw.scenario(policy)
				table := run(t, text)
				agreed += checkExactRows(t, text, table.Point(0).Rows)
				for _, note := range table.Notes {
					if strings.Contains(note.Text, "failed") {
						t.Errorf("%s\n%s", note.Text, text)
					}
				}
			}
			if agreed < 2*draws {
				t.Errorf("only %d values were compared", agreed)
			}
		})
	}
}

// checkExactRows returns the number of exact rows that agree with the simulation.
func checkExactRows(t *testing.T, text string, rows []results.Row) (agreed int) {
	t.Helper()
	first := map[string]results.Row{}
	for _, row := range rows {
		if row.Kind != results.Exact {
			continue
		}
		what := fmt.Sprint(row.Metric, " of ", row.Scope)
		if other, ok := first[what]; !ok {
			first[what] = row
		} else if math.Abs(row.Value-other.Value) > 1e-7*math.Abs(row.Value)+1e-13 {
			t.Errorf("%s is %g by %s and %g by %s\n%s", what, row.Value, row.Method, other.Value, other.Method, text)
		}
		switch row.Verdict {
		case results.Agrees:
			agreed++
		case results.Differs:
			t.Errorf("%s is %g by %s, which is %+.2g off the simulation\n%s", what, row.Value, row.Method, row.Error, text)
		}
	}
	return agreed
}
