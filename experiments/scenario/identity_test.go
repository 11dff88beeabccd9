package scenario

import (
	"fmt"
	"strings"
	"testing"
)

func TestPointKeyIsBlindToSpelling(t *testing.T) {
	const shares = "policy: {name: dedicated, servers: {small: 1, large: 3}}\n"
	want := mustParse(t, cloud+shares).PointKey(0)
	for _, text := range []string{
		edit("cloud", "other # note") + shares + "run: {replications: 5, jobs: 1000000, seed: 1.0, warmup: auto}\nload: 1",
		edit("{count: 4, capacity: 8}", "[{capacity: 8.0, count: 4e0}]", "size: 1, ", "") + shares,
		cloud + "policy: {servers: {large: 3, small: 1}, name: dedicated}",
		edit("count: 4", "count: 9") + shares + "sweep: {servers.count: 4..5}",
	} {
		if mustParse(t, text).PointKey(0) != want {
			t.Errorf("another key for\n%s", text)
		}
	}
}

func TestPointKeySeesEverySetting(t *testing.T) {
	seen := map[[32]byte]string{{}: "an invalid point"}
	for _, set := range []string{
		"load=1", "load=2", "servers.count=5", "servers.capacity=8.5", "servers.power={}", "servers.power.idle=1", "classes.small.name=tiny",
		"classes.small.size=2", "classes.small.revenue=2", "classes.small.latency=0", "classes.small.service.dist=uniform",
		"classes.small.arrivals.dist=uniform", "policy=ffd", "policy=random", "policy=power-of-d", "policy={name: power-of-d, d: 3}",
		"policy={name: own, retry: {times: 1}}", "policy=own", "costs.loss=1", "costs.server=1", "run.seed=0", "run.jobs=5", "run.time=5",
		"run.warmup=0", "run.precision=0.1", "analytic.max_states=5", "trace.files=a", "trace.files=b",
	} {
		key := mustParse(t, cloud, set).PointKey(0)
		if other, ok := seen[key]; ok {
			t.Errorf("%s has the key of %s", set, other)
		}
		seen[key] = set
	}
}

func TestSameStudy(t *testing.T) {
	const sweep = "sweep: {servers.count: 1..4}\n"
	old := mustParse(t, string(mustParse(t, cloud+sweep).Resolved()))
	for text, want := range map[string]string{
		cloud + sweep: "",
		cloud:         "",
		edit("count: 4, ", "") + "sweep: {servers.1.count: [9], policy: [ffd, random], load: 1..2}": "",
		edit("name: cloud", "") + sweep + "run: {replications: 9, seed: 1}\npolicy: first-fit":      "",
		edit("rate: 1", "rate: 2") + sweep:                      "cloud.yaml:5:45: classes.large.arrivals.rate: is 2 here, but was 1",
		cloud + "load: 1.0\nrun: {jobs: 1e6, seed: 2}":          "cloud.yaml:7:24: run.seed: is 2 here, but was not given",
		cloud + "policy: ffd":                                   "cloud.yaml:6:9: policy: is ffd here, but was not given",
		edit("cloud", "other"):                                  "cloud.yaml:1:7: name: is other here, but was cloud",
		edit("capacity: 8", "capacity: 9"):                      "cloud.yaml:2:31: servers.capacity: is 9 here, but was 8",
		edit("small", "tiny") + "sweep: {classes.tiny.size: 2}": "cloud.yaml:4:3: classes: differs from before",
	} {
		got := ""
		if err := mustParse(t, text).SameStudy(old); err != nil {
			got = fmt.Sprint(err)
		}
		wantEqual(t, got, want)
	}
}

func TestResolvedStaysWithinTheLimit(t *testing.T) {
	// With a space after each comma, this would be too large to read back.
	const count, value = 10_300, 100
	values := strings.Repeat("1."+strings.Repeat("0", value-2)+",", count)
	file := mustParse(t, edit("mean: 1", "dist: empirical, values: ["+values+"2]"))
	wantEqual(t, len(firstPoint(t, string(file.Resolved())).Classes[0].Service.Values), count+1)
}

func TestResolved(t *testing.T) {
	file := mustParse(t, "# note\nsweep: {load: 1..2}\nx-a: &a {mean: 1}\n"+edit("name: cloud", "", "{mean: 1}", "*a"), "run.jobs=1e5")
	wantEqual(t, string(file.Resolved()), `name: cloud
servers: {count: 4, capacity: 8}
classes:
  - {name: small, size: 1, arrivals: {rate: 6}, service: {mean: 1}, revenue: 1}
  - {name: large, size: 5, arrivals: {rate: 1}, service: {mean: 2}, revenue: 10}
run: {jobs: 1e5}
sweep: {load: 1..2}
`)
}
