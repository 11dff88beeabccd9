package scenario

import (
	"strings"
	"testing"
)

// Each row has flags, parted by " ; ", on one file, and a file that means the same.
func TestSetMeansTheSameAsEditingTheFile(t *testing.T) {
	const (
		groups = "[{capacity: 8}, {count: 2, capacity: 9}]"
		fewest = "optimize: {vary: {servers.count: 1..8}, minimize: servers.count}"
	)
	for _, row := range []struct{ text, sets, same string }{
		{cloud, "servers.count=2 ; servers.count = 3", edit("count: 4", "count: 3")},
		{cloud, "name=plan: B #2", edit("cloud", `"plan: B #2"`)},
		{cloud, "servers.1.count=3", edit("count: 4", "count: 3")},
		{cloud, "servers.count=null", edit("count: 4, ", "")},
		{cloud, "servers.2={capacity: 2}", edit("{count: 4, capacity: 8}", "[{count: 4, capacity: 8}, {capacity: 2}]")},
		{edit("{count: 4, capacity: 8}", groups), "servers.2.count=5", edit("{count: 4, capacity: 8}", strings.Replace(groups, "2", "5", 1))},
		{cloud, "classes.large.arrivals.rate=3 ; classes.1.size=2", edit("rate: 1", "rate: 3", "size: 1", "size: 2")},
		{edit("small", "m5", "large", "m5.large"), "classes.m5.large.size=2", edit("small", "m5", "large", "m5.large", "size: 5", "size: 2")},
		{edit("name: large, ", ""), "classes.class-2.size=2", edit("name: large, ", "", "size: 5", "size: 2")},
		{edit("capacity: 8", "capacity: {a.com/gpu: 8}"), "servers.capacity.a.com/gpu=9", edit("capacity: 8", "capacity: {a.com/gpu: 9}")},
		{edit("rate: 6", "frames: [{rate: 1, length: 1}]"), "classes.small.arrivals.frames.1.rate=2", edit("rate: 6", "frames: [{rate: 2, length: 1}]")},
		{edit("rate: 6", "frames: [{rate: 1, length: 1}]"), "classes.small.arrivals.rate=6", cloud},
		{edit("mean: 1", "mean: 1, dist: gamma, cv: 2"), "classes.small.service.dist=exponential", cloud},
		{cloud, "costs.server=3 ; run.seed=7", cloud + "costs: {server: 3}\nrun: {seed: 7}"},
		{cloud, "costs.server=null ; trace.format=null", cloud},
		{cloud + "run: {jobs: 5}", "run.time=9", cloud + "run: {time: 9}"},
		{cloud + "policy: power-of-d", "policy.d=3", cloud + "policy: {name: power-of-d, d: 3}"},
		{cloud + "policy: ffd", "policy.d=3 ; policy.name=power-of-d", cloud + "policy: {name: power-of-d, d: 3}"},
		{cloud + "policy: {name: power-of-d, d: 3}", "policy.name=ffd", cloud + "policy: ffd"},
		{cloud + "policy: {name: random, weights: [1]}", "policy.max_blocking=0.1", cloud + "policy: {name: random, max_blocking: 0.1}"},
		{cloud + "policy: dedicated", "policy.servers.m5.large=2", cloud + "policy: {name: dedicated, servers: {m5.large: 2}}"},
		{"x-a: &a {mean: 1}\n" + edit("{mean: 1}", "*a", "{mean: 2}", "*a"), "classes.large.service.mean=2", cloud},

		{cloud, "sweep.servers.count=1..8", cloud + "sweep: {servers.count: 1..8}"},
		{cloud + "sweep: {servers.count: 1..8, load: 1..2}", "servers.1.count=4", cloud + "sweep: {load: 1..2}"},
		{cloud + "sweep: {servers.count: 1..8, load: 1..2}", "sweep.servers.count=[2, 3]", cloud + "sweep: {servers.count: 2..3, load: 1..2}"},
		{cloud + "sweep: {servers.count: 1..8}", "sweep.servers.1.count=2..3", cloud + "sweep: {servers.1.count: 2..3}"},
		{cloud + "sweep: {servers.count: 1..8}", "sweep.servers.count=null", cloud},
		{cloud + "sweep: {servers.count: 1..8}", "sweep={}", cloud},
		{cloud + "sweep: {servers.count: 1..8}", "servers={count: 4, capacity: 8}", cloud},
		{cloud + "sweep: {servers.count: 1..2}", "servers={capacity: 8}", cloud + "sweep: {servers.count: 1..2}"},
		{cloud + "sweep: {policy: [ffd, random]}", "policy.name=random", cloud + "policy: random"},
		{cloud + "sweep: {policy.name: [ffd, random]}", "policy=random", cloud + "policy: random"},
		{cloud + "policy: power-of-d\nsweep: {policy.d: 1..3}", "policy=ffd", cloud + "policy: ffd"},
		{cloud + "policy: power-of-d\nsweep: {policy.d: 1..3}", "policy.name=ffd", cloud + "policy: ffd"},
		{
			cloud + "sweep: {policy: [ffd, power-of-d, {name: power-of-d, d: 5}]}", "policy.d=3",
			cloud + "sweep: {policy: [ffd, {name: power-of-d, d: 3}]}",
		},
		{cloud + "run: {jobs: 5}", "sweep.run.time=1..2", cloud + "sweep: {run.time: 1..2}"},
		{cloud + "sweep: {policy.name: [ffd, power-of-d]}", "policy.d=3", cloud + "policy: {d: 3}\nsweep: {policy.name: [ffd, power-of-d]}"},
		{cloud + "sweep: {run.jobs: [5, 6]}", "run.time=9", cloud + "run: {time: 9}"},

		{cloud + fewest, "servers.count=4", cloud + "optimize: {vary: {servers.count: [4]}, minimize: servers.count}"},
		{cloud + fewest, "sweep.servers.count=1..2", cloud + "sweep: {servers.count: 1..2}"},
		{cloud + "optimize: {vary: {servers.count: 1..8, load: 1..2}, minimize: cost}", "load=1", cloud + "optimize: {vary: {servers.count: 1..8}, minimize: cost}"},
		{cloud + "sweep: {servers.count: 1..2}", "optimize.vary.servers.count=1..8 ; optimize.minimize=servers.count", cloud + fewest},
		{
			cloud + fewest, "optimize.subject_to.blocking.large=<=0.1 ; optimize.subject_to.profit=>= 2",
			cloud + `optimize: {vary: {servers.count: 1..8}, minimize: servers.count, subject_to: {blocking.large: "<= 0.1", profit: ">= 2"}}`,
		},
	} {
		t.Run(row.sets, func(t *testing.T) {
			file := mustParse(t, row.text, strings.Split(row.sets, " ; ")...)
			wantSameFile(t, file, mustParse(t, row.same))
			wantSameFile(t, mustParse(t, string(file.Resolved())), file)
		})
	}
}

func wantSameFile(t *testing.T, got, want *File) {
	t.Helper()
	wantEqual(t, got.Name(), want.Name())
	wantEqual(t, got.Keys(), want.Keys())
	wantEqual(t, got.Optimize(), want.Optimize())
	if got.Points() != want.Points() {
		t.Fatalf("got %d points, want %d", got.Points(), want.Points())
	}
	for i := range min(got.Points(), 20) {
		wantEqual(t, got.Settings(i), want.Settings(i))
		point, _ := got.Point(i)
		wanted, _ := want.Point(i)
		wantEqual(t, point, wanted)
	}
}

func TestBadSetsNameTheFlag(t *testing.T) {
	for set, want := range map[string]string{
		"servers.count":              "--set servers.count: expected key=value",
		"=3":                         "--set =3: expected key=value",
		"servers.count=":             "--set servers.count=: servers.count: has no value",
		"servers.count=many":         `--set servers.count=many: servers.count: expected a whole number, found "many"`,
		"servers.count=1..8":         "--set sweep.",
		"servers.count=0":            "--set servers.count=0: servers.count: there are no servers",
		"server.count=3":             `--set server.count=3: server.count: unknown key "server"; did you mean "servers"?`,
		"count=3":                    "it belongs under servers",
		"servers.=3":                 "not complete",
		"servers..count=3":           "unknown key",
		"classes.tiny.size=1":        `unknown class "tiny"; expected small or large`,
		"policy.d=3":                 `--set policy.d=3: policy: first-fit has no setting "d"`,
		"policy={name: ffd":          "--set policy={name: ffd: policy: this is not valid YAML",
		"load=1,5":                   "it has a comma",
		"sweep.load=2..1":            "--set sweep.load=2..1: sweep.load: the range",
		"sweep.laod=1..2":            `--set sweep.laod=1..2: sweep.laod: unknown key "laod"`,
		"classes.small.service.cv=2": `--set classes.small.service.cv=2: classes.small.service: "cv" does not go`,
	} {
		wantRefusal(t, want, cloud, set)
	}
	wantRefusal(t, "does not go with", cloud, "run.jobs=5", "run.time=5")
	wantRefusal(t, `as in "1.count"`, cloud, "servers.2.capacity=1", "servers.count=2")
}
