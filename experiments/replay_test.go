package experiments_test

import (
	"fmt"
	"maps"
	"math"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/losslab/losslab/analytic"
	"github.com/losslab/losslab/experiments"
	"github.com/losslab/losslab/internal/testenv"
	"github.com/losslab/losslab/results"
	"github.com/losslab/losslab/sim"
	"github.com/losslab/losslab/workloads"
	"github.com/losslab/losslab/workloads/trace"
)

// traceFiles holds traces in memory, and counts how often they are opened.
type traceFiles struct {
	texts  map[string]string
	opened atomic.Int64
}

func oneTrace(text string) *traceFiles {
	return &traceFiles{texts: map[string]string{"jobs.csv": text}}
}

type traceText struct{ *strings.Reader }

func (traceText) Close() error { return nil }

func (f *traceFiles) Glob(pattern string) ([]string, error) {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(f.texts)), func(name string) bool {
		matches, _ := path.Match(pattern, name)
		return !matches
	}), nil
}

func (f *traceFiles) Open(name string) (trace.File, error) {
	f.opened.Add(1)
	return traceText{strings.NewReader(f.texts[name])}, nil
}

const jobsFile = "\ntrace: {files: [jobs.csv]}\n"

func replayWith(t *testing.T, files trace.Files, text string, sets ...string) *results.Table {
	t.Helper()
	e, err := experiments.Load(t.Context(), []byte(text), experiments.Options{Files: files, Sets: sets})
	if err != nil {
		t.Fatal(err)
	}
	table, err := e.Run(t.Context(), 2, nil)
	if err != nil {
		t.Fatal(err)
	}
	return table
}

func wantCounts(t *testing.T, point results.Point, offered, lost float64) {
	t.Helper()
	if o, l := simulated(t, point, results.Offered).Value, simulated(t, point, results.Lost).Value; o != offered || l != lost {
		t.Errorf("point %d lost %v of %v jobs, want %v of %v", point.Number, l, o, lost, offered)
	}
}

// watched writes the jobs that are seen until a time. Class k has size k+1.
func watched(until float64, classes ...workloads.Class) *traceFiles {
	text := []byte("arrival,end,size\n")
	source, next := workloads.Generate(classes, sim.Streams{Seed: 1}), make([]sim.Job, 1)
	for source.Next(next); next[0].Arrival < until; source.Next(next) {
		end := ""
		if next[0].End < until {
			end = fmt.Sprintf("%.6f", next[0].End)
		}
		text = fmt.Appendf(text, "%.6f,%s,%d\n", next[0].Arrival, end, next[0].Kind+1)
	}
	return oneTrace(string(text))
}

func TestPublicTraces(t *testing.T) {
	testenv.Lengthy(t)
	for name, want := range map[string][2]float64{
		"nasa": {18239, 5163}, "kth": {28489, 2106}, "lcg": {188041, 31822}, "google": {138092, 86745}, "alibaba": {8152, 1173},
	} {
		t.Run(name, func(t *testing.T) {
			file := testenv.Shared(t, "cases", "trace-"+name+".yaml")
			text, err := os.ReadFile(file)
			if err != nil {
				t.Fatal(err)
			}
			point := replayWith(t, trace.LocalFiles(filepath.Dir(file)), string(text), "analytic.max_states=1000").Point(0)
			wantCounts(t, point, want[0], want[1])
			if slices.ContainsFunc(point.Rows, func(row results.Row) bool { return row.Kind == results.Exact }) {
				t.Error("a model is called exact")
			}
		})
	}
}

func TestSizesAndCapacitiesShareAUnit(t *testing.T) {
	files := oneTrace("arrival,duration,size\n0,9,0.1\n0.1,0.2,0.2\n0.2,1,0.001\n0.3,1,0.2\n")
	table := replayWith(t, files, "servers: {capacity: 1}\nsweep: {servers.capacity: [0.3, 0.3009, 0.301, 4e18]}"+jobsFile)
	for i, lost := range []float64{1, 1, 0, 0} {
		wantCounts(t, table.Point(i), 4, lost)
	}
	wantNote(t, table, "sizes were rounded to 0 decimals")
}

func TestASweepReadsItsTraceOnce(t *testing.T) {
	files := oneTrace("arrival,duration\n0,1.5\n1,1\n2,1\n3,1\n")
	table := replayWith(t, files, "servers: {capacity: 1}\nsweep: {trace.window.from: [0, 1], load: [0.5, 1, 2]}"+jobsFile)
	for i, want := range [][2]float64{{4, 0}, {4, 1}, {4, 2}, {3, 1}, {3, 1}, {3, 2}} {
		wantCounts(t, table.Point(i), want[0], want[1])
	}
	if opened := files.opened.Load(); opened != 2 {
		t.Errorf("the trace was opened %d times; want once to hash it and once to read it", opened)
	}
}

func TestMachinesMakeTheFleet(t *testing.T) {
	files := &traceFiles{texts: map[string]string{
		"machines": "0,1,0,p,0.5,0.5\n0,2,0,p,0.25,1\n",
		"part-1":   "0,,1,0,1,1,u,0,0,0.5,0.1,0,0\n601000000,,2,0,1,1,u,0,0,0.3,0.1,0,0\n",
		"part-2":   "602000000,,3,0,1,1,u,0,0,0.125,0.9,0,0\n",
	}}
	const text = "trace: {files: [part-*], machines: [machines]}"
	wantCounts(t, replayWith(t, files, text).Point(0), 2, 1)
	wantCounts(t, replayWith(t, files, text, "policy={name: random, weights: [0, 1]}").Point(0), 2, 1)
}

func TestJobsThatArriveAtOnceAreStillReplayed(t *testing.T) {
	table := replayWith(t, oneTrace("arrival,end\n5,6\n5,6\n5,6\n"), "servers: {capacity: 2}"+jobsFile)
	wantCounts(t, table.Point(0), 3, 1)
	wantNote(t, table, "no model can be fitted")
}

func TestEveryPolicyReplaysATraceWithClasses(t *testing.T) {
	text := "arrival,duration,size,class\n"
	for i := range 400 {
		text += fmt.Sprintf("%d,%d,%d,%c\n", i, 1+i%17, i%5, 'a'+i%3)
	}
	table := replayWith(t, oneTrace(text), `
servers: {count: 4, capacity: 4, power: {idle: 1, per_unit: 1}}
analytic: {max_states: 1000}
sweep:
  policy: [first-fit, ffd, dedicated, random, {name: random, max_blocking: 0.9}, power-of-d, least-loaded, best-fit, throttled,
    {name: pabfd, interval: 50}, mutual-overflow, {name: shifted-n, always_on: 2, threshold: 5}, nearest, utility]`+jobsFile)
	for point := range table.Points() {
		if offered := rowOf(t, point, results.Offered, results.Class("b"), results.Simulated).Value; offered != 133 {
			t.Errorf("%v: class b was offered %v jobs", point.Settings, offered)
		}
	}
	for _, note := range table.Notes {
		if strings.Contains(note.Text, "failed") {
			t.Error(note.Text)
		}
	}
}

func TestBadTraceSettings(t *testing.T) {
	for set, want := range map[string]string{
		"trace.files=[absent.csv]":        `no file matches "absent.csv"`,
		"trace.files=[jobs.csv, '*.csv']": "jobs.csv is named twice",
		"trace.window={from: 2, to: 1}":   "must be later than from",
		"trace.window.from=50":            "they arrive from 0 to 1",
		"trace.columns.size={gpu: 1}":     "trace.columns.size",
		"trace.machines=[jobs.csv]":       "the machines take the place of servers",
		"trace.time_zone=Mars/Olympus":    "unknown zone",
		"load=1e-30":                      "must be from 1e-6 to 1e6",
		"trace.encoding=morse":            "unknown encoding",
	} {
		options := experiments.Options{Files: oneTrace("arrival,end\n0,1\n1,2\n"), Sets: []string{set}}
		if _, err := experiments.Load(t.Context(), []byte("servers: {capacity: 1}"+jobsFile), options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", set, err, want)
		}
	}
}

func blockingBy(t *testing.T, table *results.Table, method string) float64 {
	t.Helper()
	values := valuesBy(table.Point(0), method, results.Blocking, "all")
	if len(values) != 1 {
		t.Fatalf("%s gave %v", method, values)
	}
	return values[0]
}

var causes = []string{"A full start", "A short trace", "Bursts", "Smooth traffic", "A cycle", "A drifting rate", "Batch arrivals", "Heavy tails"}

func causesIn(table *results.Table) []string {
	return slices.DeleteFunc(slices.Clone(causes), func(cause string) bool {
		return !slices.ContainsFunc(table.Notes, func(note results.Note) bool { return strings.Contains(note.Text, cause+":") })
	})
}

func TestTheCausePlantedIsTheOneNamed(t *testing.T) {
	testenv.Lengthy(t)
	unit := workloads.Exponential{Average: 1}
	frames := func(length float64) workloads.Arrivals {
		return workloads.Framed{Frames: []workloads.Frame{{Rate: 16, Length: length}, {Rate: 4, Length: length}}}
	}
	for _, c := range []struct {
		class workloads.Class
		want  []string
		// better is the model that should come far closer than Erlang B.
		better string
	}{
		{workloads.Class{Arrivals: workloads.Poisson{Rate: 10}, Service: unit}, nil, ""},
		{workloads.Class{Arrivals: frames(100), Service: unit}, []string{"Bursts", "A cycle"}, "frame-mixture"},
		{workloads.Class{Arrivals: frames(2000), Service: unit}, []string{"Bursts", "A drifting rate"}, "frame-mixture"},
		{
			workloads.Class{Arrivals: workloads.Renewal{Rate: 10, Gaps: workloads.Gamma{Average: 1, CV: 2}}, Service: unit},
			[]string{"Bursts", "Batch arrivals"}, "hayward",
		},
		{
			workloads.Class{Arrivals: workloads.Renewal{Rate: 10, Gaps: workloads.Deterministic{Value: 1}}, Service: unit},
			[]string{"Smooth traffic"}, "hayward",
		},
	} {
		table := replayWith(t, watched(4000, c.class), "servers: {capacity: 13}"+jobsFile)
		if got := causesIn(table); !slices.Equal(got, c.want) {
			t.Errorf("%+v: got the causes %q, want %q", c.class, got, c.want)
		}
		miss := func(method string) float64 {
			return math.Abs(blockingBy(t, table, method) - blockingBy(t, table, results.Simulation))
		}
		if c.better != "" && miss(c.better) > miss("erlang-b")/3 {
			t.Errorf("%+v: %s misses by %v, and Erlang B by %v", c.class, c.better, miss(c.better), miss("erlang-b"))
		}
	}
}

// Batches of 4 every 10 units, each job staying 5, hold 4 slots or none: a mean
// of 2 and a variance of 4.
func TestHaywardUsesTheMeasuredPeakedness(t *testing.T) {
	text := "arrival,duration\n"
	for i := range 4000 {
		text += fmt.Sprintf("%d,5\n", i/4*10)
	}
	want, err := analytic.Hayward(3, 2, 2)
	if got := blockingBy(t, replayWith(t, oneTrace(text), "servers: {capacity: 3}"+jobsFile), "hayward"); err != nil || math.Abs(got/want-1) > 0.005 {
		t.Errorf("got %v, want %v (%v)", got, want, err)
	}
}

func TestLocalFilesGlobAsAShellDoes(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "runs [1]")
	for _, name := range []string{"a/1.csv", "a/._1.csv", "b/2.csv", "b/2 [old].txt"} {
		file := filepath.Join(folder, name)
		if err := os.MkdirAll(filepath.Dir(file), 0o755); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(file, nil, 0o644); err != nil {
			t.Fatal(err)
		}
	}
	files := trace.LocalFiles(filepath.Join(folder, "a"))
	for pattern, want := range map[string][]string{
		"*.csv": {"1.csv"}, "../*/?.csv": {"../a/1.csv", "../b/2.csv"}, "../b/2 [old].txt": {"../b/2 [old].txt"}, "c/*": nil,
	} {
		if got, err := files.Glob(pattern); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: got %q, %v; want %q", pattern, got, err, want)
		}
	}
	if _, err := files.Open("../b"); err == nil || !strings.Contains(err.Error(), `as in "../b/*"`) {
		t.Errorf("opening a folder: got %v", err)
	}
}
