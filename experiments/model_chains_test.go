package experiments_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/losslab/losslab/internal/testenv"
	"github.com/losslab/losslab/results"
)

const (
	overflowPair = `
servers: [{capacity: 20}, {capacity: 25}]
classes: [{name: job, arrivals: {rate: 35}, service: {mean: 1}}]
policy: {name: mutual-overflow, split: fixed-point}
`
	standbyQueue = `
servers: {count: 8, capacity: 1}
classes: [{name: job, arrivals: {rate: 6}, service: {mean: 1}}]
costs: {server: 50, standby: 15, waiting: 50, loss: 20, activation: 30, deactivation: 20}
policy: {name: shifted-n, always_on: 3, threshold: 7, buffer: 4}
`
	busyAndQuiet = `
servers: {count: 20, capacity: 1}
classes: [{name: job, arrivals: {frames: [{rate: 32, length: 10}, {rate: 8, length: 10}]}, service: {mean: 0.5}}]
`
	// ownSlots has two classes that do not meet, the first as in overflowPair.
	ownSlots = `
servers: [{capacity: {a: 20, b: 1}}, {capacity: {a: 25, b: 1}}]
classes:
  - {name: a, size: {a: 1, b: 0}, arrivals: {rate: 35}, service: {mean: 1}}
  - {name: b, size: {a: 0, b: 1}, arrivals: {rate: 1}, service: {mean: 1}}
policy: {name: mutual-overflow, split: fixed-point}
`
	framedSizes = `
servers: {count: 2, capacity: 4, power: {idle: 5, per_unit: 2}}
classes:
  - {name: a, size: 1, arrivals: {frames: [{rate: 6, length: 1}, {rate: 0, length: 2}]}, service: {mean: 1}}
  - {name: b, size: 2, arrivals: {frames: [{rate: 1, length: 1}, {rate: 3, length: 1}]}, service: {mean: 0.5}}
  - {name: too-big, size: 8, arrivals: {rate: 1}, service: {mean: 1}}
`
)

func TestChainModelsGiveKnownValues(t *testing.T) {
	for _, c := range []struct {
		text   string
		sets   []string
		method string
		metric results.Metric
		scope  string
		want   []float64
	}{
		{overflowPair, nil, "overflow-fixed-point", results.Split, "server:1", []float64{0.447642565922}},
		{overflowPair, nil, "overflow-fixed-point", results.Full, "server", []float64{0.0819653881, 0.0599133093096}},
		{overflowPair, nil, "markov-chain", results.Full, "server", []float64{0.0819780432796, 0.0612335981245}},
		{overflowPair, []string{"policy.split=least-loaded", "classes.job.arrivals.rate=40"}, "markov-chain", results.Utilization, "server", []float64{0.844322989199, 0.837659353009}},
		{ownSlots, nil, "overflow-fixed-point", results.Split, "server:1", []float64{(35*0.447642565922 + 0.5) / 36}},
		{ownSlots, nil, "markov-chain", results.Blocking, "class", []float64{0.016741522864, 0.2}},
		{standbyQueue, nil, "shifted-n-queue", results.Cost, "all", []float64{447.235277897}},
		{standbyQueue, nil, "shifted-n-queue", results.Activations, "all", []float64{0.199874211108}},
		// M/M/2/5 as one server of two slots.
		{standbyQueue, []string{"servers={capacity: 2}", "policy={name: shifted-n, always_on: 1, buffer: 3}", "classes.job.arrivals.rate=1.5"}, "shifted-n-queue", results.Blocking, "all", []float64{243.0 / 2855}},
		{busyAndQuiet, nil, "periodic", results.Blocking, "all", []float64{0.0470094593231}},
		{busyAndQuiet, []string{"policy=throttled"}, "periodic", results.Full, "all", []float64{0.0294858459435}},
	} {
		if got := valuesBy(solveAlone(t, c.text, c.sets...).Point(0), c.method, c.metric, c.scope); !sameValues(got, c.want) {
			t.Errorf("%s gives %s %v, want %v, with %v on%s", c.method, c.metric, got, c.want, c.sets, c.text)
		}
	}
}

func isExactBy(point results.Point, method string) bool {
	return slices.ContainsFunc(point.Rows, func(row results.Row) bool { return row.Method == method && row.Kind == results.Exact })
}

func TestChainModelsAgreeWithTheSimulation(t *testing.T) {
	testenv.Lengthy(t)
	unlike := "servers=[{capacity: 3}, {count: 2, capacity: 5}]"
	for _, c := range []struct {
		method, text string
		sets         []string
	}{
		{"markov-chain", threeClasses, []string{unlike, "policy={name: power-of-d, d: 2}"}},
		{"markov-chain", threeClasses, []string{unlike, "policy={name: mutual-overflow, split: fixed-point}"}},
		{"markov-chain", threeClasses, []string{unlike, "policy={name: mutual-overflow, split: 0.2}"}},
		{"markov-chain", framedSizes, []string{"policy=best-fit"}},
		{"brockmeyer", overflowPair, []string{"servers=[{capacity: 3}, {capacity: 4}]", "load=0.2"}},
		{"periodic", framedSizes, []string{"policy=ffd"}},
		{"periodic", framedSizes, []string{"servers.count=1"}},
		{"periodic", framedSizes, []string{"classes.a.size=2", "policy=least-loaded"}},
		{"shifted-n-queue", standbyQueue, []string{unlike, "policy.always_on=1", "policy.threshold=15"}},
		{"shifted-n-queue", standbyQueue, []string{"policy.always_on=0", "load=0.3"}},
	} {
		point := run(t, c.text+"run: {jobs: 1e5}\n", c.sets...).Point(0)
		if agreed := checkExactRows(t, c.text, point.Rows); agreed < 3 || !isExactBy(point, c.method) {
			t.Errorf("%s was not confirmed with %v on%s", c.method, c.sets, c.text)
		}
	}
}

func TestChainsAreExactOnlyForExponentialService(t *testing.T) {
	for method, table := range map[string]*results.Table{
		"markov-chain":    solveAlone(t, threeClasses, "classes.large.service.dist=uniform"),
		"shifted-n-queue": solveAlone(t, standbyQueue, "classes.job.service.dist=uniform"),
	} {
		if point := table.Point(0); isExactBy(point, method) || valuesBy(point, method, results.Blocking, "all") == nil {
			t.Errorf("%s is not offered as an approximation", method)
		}
	}
}

func TestAChainPastItsBudgetIsNotedOnce(t *testing.T) {
	notes := func(table *results.Table) (found []results.Note) {
		for _, note := range table.Notes {
			if strings.HasPrefix(note.Text, "markov-chain") {
				found = append(found, note)
			}
		}
		return found
	}
	got := notes(solveAlone(t, threeClasses, "sweep.servers.count=[2, 5, 6, 5000]"))
	if len(got) != 1 || len(got[0].Points) != 3 || !strings.Contains(got[0].Text, "analytic.max_states") {
		t.Errorf("the notes are %+v", got)
	}
	// Erlang B has the blocking here.
	if got := notes(solveAlone(t, erlang(100, 700), "servers.count=8", "policy=least-loaded")); got != nil {
		t.Errorf("the notes are %+v", got)
	}
}
