package experiments_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/losslab/losslab/experiments"
	"github.com/losslab/losslab/internal/testenv"
	"github.com/losslab/losslab/results"
)

var (
	splitSeeds   = flag.Int("split-seeds", 3, "is the number of seeds for each system in the study of splitting's coverage")
	splitSystems = flag.Int("split-systems", 2, "is the number of systems of each family in the study of splitting's false alarms")
)

const (
	rareFirstFit = `
servers: {count: 4, capacity: 8}
classes:
  - {name: small,  size: 1, arrivals: {rate: 0.12}, service: {mean: 1}}
  - {name: medium, size: 3, arrivals: {rate: 0.04}, service: {mean: 1}}
  - {name: large,  size: 5, arrivals: {rate: 0.02}, service: {mean: 2}}
`
	rareFFD = fourClasses + "policy: ffd\nload: 4.5\n"
)

func TestSplitIntervalsCoverTheExactValue(t *testing.T) {
	testenv.Exhaustive(t)
	all := coverage{}
	for _, c := range []struct {
		name, scenario string
		sets           []string
	}{
		{"Erlang", erlang(40, 13), nil},
		{"lognormal", erlang(40, 13), []string{"classes.job.service={dist: lognormal, mean: 1, cv: 1.5}"}},
		{"first fit", rareFirstFit, nil},
		{"ffd", rareFFD, []string{"servers.count=28"}},
	} {
		table := run(t, c.scenario, append(c.sets, "run.precision=0.1", fmt.Sprintf("sweep.run.seed=1..%d", *splitSeeds))...)
		own := coverage{}
		for point := range table.Points() {
			for _, row := range splitRows(point) {
				truth, _ := exactValue(point, row.Metric, row.Scope)
				if own.add(row, truth); row.Scope == results.All {
					all.add(row, truth)
				}
			}
		}
		own.report(t, c.name)
		if slices.ContainsFunc(exactRows(table), func(row results.Row) bool { return row.Verdict == results.Differs }) {
			t.Errorf("%s: an exact model differs", c.name)
		}
	}
	all.want(t, "all four")
}

func splitRows(point results.Point) []results.Row {
	return slices.DeleteFunc(slices.Clone(point.Rows), func(row results.Row) bool { return row.Metric != results.Blocking || row.Kind != results.Simulated })
}

func TestCorrectCodeIsSeldomSaidToDifferWhenSplit(t *testing.T) {
	testenv.Exhaustive(t)
	all := coverage{}
	for i, family := range []struct {
		name string
		draw func(dice) string
	}{
		{"services", dice.rareService}, {"classes", dice.rareClasses}, {"resources", dice.rareResources}, {"packing", dice.rarePacking},
		{"queues", dice.rareQueue}, {"arrivals", dice.rareArrivals}, {"routing", dice.rareRouting},
	} {
		t.Run(family.name, func(t *testing.T) {
			d := dice{rand.New(rand.NewPCG(*studySeed, uint64(100+i)))}
			var values, doubtful, covered int
			for range *splitSystems {
				text := withBlocking(t, family.draw(d), d.spread(1e-13, 1e-6))
				text += fmt.Sprintf("run: {precision: 0.25, max_jobs: 3e7, seed: %d}\n", d.Uint32())
				table := run(t, text)
				for _, row := range splitRows(table.Point(0)) {
					truth, known := exactValue(table.Point(0), row.Metric, row.Scope)
					if values++; row.Note != "" || !known {
						doubtful++
						t.Logf("%s is %.3g for %.3g: %s\n%s", row.Scope, row.Value, truth, row.Note, text)
						continue
					}
					if row.Scope = ""; covers(row, truth) {
						covered++
					} else {
						t.Logf("%.3g to %.3g misses %.3g\n%s", row.Low, row.High, truth, text)
					}
					all.add(row, truth)
				}
				if i := slices.IndexFunc(exactRows(table), func(row results.Row) bool { return row.Verdict == results.Differs }); i >= 0 {
					t.Errorf("false alarm: %+v\n%s", exactRows(table)[i], text)
				}
			}
			t.Logf("%d values, %d in doubt, %d of the others covered", values, doubtful, covered)
		})
	}
	all.want(t, "all families")
}

// withBlocking adds the load at which a scenario's exact blocking is about this.
func withBlocking(t *testing.T, text string, blocking float64) string {
	t.Helper()
	low, high := 1e-4, 1.0
	for range 10 {
		load := math.Sqrt(low * high)
		e, err := experiments.Load(t.Context(), fmt.Appendf(nil, "%sload: %.4g\n", text, load), experiments.Options{SolveOnly: true})
		if err != nil {
			t.Fatalf("%v\n%s", err, text)
		}
		table, err := e.Run(t.Context(), 1, nil)
		if err != nil {
			t.Fatal(err)
		}
		value, known := exactValue(table.Point(0), results.Blocking, results.All)
		if !known {
			t.Fatalf("no exact model solves\n%s", text)
		}
		if value > blocking {
			high = load
		} else {
			low = load
		}
	}
	return fmt.Sprintf("%sload: %.4g\n", text, high)
}

func (d dice) rareService() string {
	slots := int(d.spread(6, 100))
	return fmt.Sprintf("servers: {capacity: %d}\nclasses: {arrivals: {rate: %d}, service: {mean: 1, dist: %s}}\n", slots, slots, d.oneOf(
		"deterministic", "uniform", "gamma, cv: 0.3", "gamma, cv: 3", "lognormal, cv: 1", "lognormal, cv: 3", "hyperexponential, cv: 4", "pareto, shape: 2.5", "pareto, shape: 1.7"))
}

// classesOf draws a class of each size. Together they would about fill this much room.
func (d dice) classesOf(room float64, sizes []int, service func(float64) string, more string) string {
	text := "classes:\n"
	for _, size := range sizes {
		stay := d.spread(0.3, 5)
		text += fmt.Sprintf("  - {size: %d, arrivals: {rate: %.4g}, service: %s%s}\n", size, room*d.spread(0.1, 1)/float64(size)/stay, service(stay), more)
		more = ""
	}
	return text
}

func exponentialService(mean float64) string { return fmt.Sprintf("{mean: %.4g}", mean) }

func (d dice) rareClasses() string {
	room, sizes := int(d.spread(40, 150)), []int{1, 2 + d.IntN(3), 4 + d.IntN(6)}[:2+d.IntN(2)]
	if d.IntN(3) == 0 {
		return fmt.Sprintf("servers: {capacity: %d}\n", room) + d.classesOf(float64(room), []int{1, 1}, func(float64) string { return "{mean: 1}" }, fmt.Sprintf(", reserve: %d", 1+d.IntN(8)))
	}
	return fmt.Sprintf("servers: {capacity: %d}\n", room) + d.classesOf(float64(room), sizes, d.service, "")
}

func (d dice) rareResources() string {
	return fmt.Sprintf("servers: {capacity: {cpu: %d, memory: %d}}\nclasses:\n", 30+d.IntN(50), 30+d.IntN(50)) +
		fmt.Sprintf("  - {size: {cpu: %d, memory: 1}, arrivals: {rate: %.3g}, service: %s}\n", 2+d.IntN(3), d.spread(5, 20), d.service(1)) +
		fmt.Sprintf("  - {size: {cpu: 1, memory: %d}, arrivals: {rate: %.3g}, service: %s}\n", 2+d.IntN(3), d.spread(2, 10), d.service(2))
}

func (d dice) rarePacking() string {
	servers := 3 + d.IntN(2)
	return fmt.Sprintf("servers: {count: %d, capacity: 6}\npolicy: %s\n", servers, d.oneOf("first-fit", "best-fit", "least-loaded", "ffd")) +
		d.classesOf(float64(6*servers), []int{1 + d.IntN(2), 3 + d.IntN(2)}, exponentialService, "")
}

func (d dice) rareQueue() string {
	slots := int(d.spread(1, 40))
	queue := fmt.Sprintf("limit: %.0f", d.spread(8, 60))
	if slots > 10 {
		queue += d.oneOf("", fmt.Sprintf(", patience: {mean: %.3g}", d.spread(1, 100)))
	}
	return erlang(slots, float64(slots)) + "queue: {" + queue + "}\n"
}

func (d dice) rareArrivals() string {
	slots := int(d.spread(30, 100))
	arrivals := d.oneOf(
		fmt.Sprintf("rate: %d, dist: gamma, cv: %.2g", slots, d.spread(0.3, 1.5)), fmt.Sprintf("rate: %d, dist: deterministic", slots),
		fmt.Sprintf("rate: %d, batch: {mean: %.3g}", slots, d.spread(1.1, 1.6)),
		fmt.Sprintf("frames: [{rate: %d, length: %.3g}, {rate: %d, length: %.3g}]", slots, d.spread(0.1, 5), slots/(2+d.IntN(20)), d.spread(0.3, 5)))
	return fmt.Sprintf("servers: {capacity: %d}\nclasses: {arrivals: {%s}, service: {mean: 1}}\n", slots, arrivals)
}

func (d dice) rareRouting() string {
	servers, room := 2+d.IntN(5), int(d.spread(16, 40))
	if d.IntN(3) == 0 {
		return fmt.Sprintf("servers: [{count: %d, capacity: 6}, {capacity: %d}]\npolicy: {name: random, weights: [%.3g, 1]}\n", servers, room, d.spread(0.003, 0.1)) +
			d.classesOf(float64(room), []int{1}, d.service, "")
	}
	policy := d.oneOf("random", fmt.Sprintf("{name: dedicated, servers: {class-1: 1, class-2: %d}}", servers-1))
	return fmt.Sprintf("servers: {count: %d, capacity: %d}\npolicy: %s\n", servers, room, policy) + d.classesOf(float64(servers*room), []int{1, 2}, d.service, "")
}
