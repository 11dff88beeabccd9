package scenario

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/losslab/losslab/results"
)

// shown lists the settings of every point, as in "1/ffd 2/ffd".
func shown(file *File) string {
	points := make([]string, file.Points())
	for i := range points {
		var texts []string
		for _, setting := range file.Settings(i) {
			texts = append(texts, setting.Text)
		}
		points[i] = strings.Join(texts, "/")
	}
	return strings.Join(points, " | ")
}

func TestSweptValues(t *testing.T) {
	for sweep, want := range map[string]string{
		"servers.count: 1..3":                                   "1 | 2 | 3",
		"servers.count: 4":                                      "4",
		`servers.count: "2 .. 7 step 2"`:                        "2 | 4 | 6",
		"servers.count: [1..2, 1e1, 20..30 step 10]":            "1 | 2 | 10 | 20 | 30",
		"load: 0.1..0.4 step 0.1":                               "0.1 | 0.2 | 0.3 | 0.4",
		"load: .5..1.5 step 25e-2":                              "0.5 | 0.75 | 1 | 1.25 | 1.5",
		"run.seed: 18446744073709551614..18446744073709551615":  "18446744073709551614 | 18446744073709551615",
		"servers.count: 1..2, policy: [first-fit, ffd]":         "1/first-fit | 1/ffd | 2/first-fit | 2/ffd",
		"policy: [{name: ffd}, {d: 2.0, name: power-of-d}]":     "ffd | power-of-d d=2",
		"servers.count: 1..2, servers: [{capacity: 8}]":         "1/{capacity: 8} | 2/{capacity: 8}",
		"classes.small.latency: [[1, 2, 3, 4], 5]":              "[1, 2, 3, 4] | 5",
		"run.warmup: [auto, 0]":                                 "auto | 0",
		"policy.d: 1..2, policy.name: [power-of-d], load: [01]": "1/power-of-d/1 | 2/power-of-d/1",
	} {
		file := mustParse(t, cloud+"sweep: {"+sweep+"}")
		wantEqual(t, shown(file), want)
		mustPoint(t, file, file.Points()-1)
	}
}

func TestRangesAreExactDecimals(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 100 {
		first, step, count, decimals := 1+random.IntN(999), 1+random.IntN(99), 1+random.IntN(20), random.IntN(7)
		last := first + (count-1)*step + random.IntN(step)
		file := mustParse(t, cloud+fmt.Sprintf("sweep: {load: %[1]de-%[4]d..%[2]de-%[4]d step %[3]de-%[4]d}", first, last, step, decimals))
		wantEqual(t, file.Points(), count)
		for i := range file.Points() {
			want, _ := strconv.ParseFloat(fmt.Sprintf("%de-%d", first+i*step, decimals), 64)
			wantEqual(t, mustPoint(t, file, i).Load, want)
			wantEqual(t, file.Settings(i), []Setting{{strconv.FormatFloat(want, 'f', -1, 64), want, true}})
		}
	}
}

func TestPointsAreIndependentAcrossGoroutines(t *testing.T) {
	file := mustParse(t, edit("count: 4, ", "", "rate: 6", "")+"policy: own\nsweep: {servers.count: 1..20, classes.small.arrivals.rate: 1..10}")
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			for i := range file.Points() {
				point, err := file.Point(i)
				if err != nil || point.Policy.(own).Servers != i/10+1 || point.Classes[0].Arrivals.Rate != float64(i%10+1) {
					t.Errorf("point %d: %+v, %v", i, point, err)
				}
			}
		})
	}
	group.Wait()
}

func TestSweptChoiceKeepsOnlyItsOwnSettings(t *testing.T) {
	file := mustParse(t, edit("mean: 1", "mean: 1, cv: 3")+
		"policy: {d: 3}\nsweep: {policy.name: [ffd, power-of-d], classes.small.service.dist: [exponential, gamma]}")
	wantEqual(t, mustPoint(t, file, 0).Policy, Policy(ffd{}))
	wantEqual(t, mustPoint(t, file, 0).Classes[0].Service, Distribution{Family: Exponential, Mean: 1})
	wantEqual(t, mustPoint(t, file, 3).Policy, Policy(powerOfD{3}))
	wantEqual(t, mustPoint(t, file, 3).Classes[0].Service, Distribution{Family: Gamma, Mean: 1, CV: 3})
}

func TestBaseline(t *testing.T) {
	for _, key := range []string{"policy", "policy.name"} {
		file := mustParse(t, cloud+"sweep: {load: 1..2, "+key+": [first-fit, ffd, random], servers.count: 1..2}")
		for i, want := range []int{0, 1, 0, 1, 0, 1, 6, 7, 6, 7, 6, 7} {
			if j, ok := file.Baseline(i); j != want || ok != (want != i) {
				t.Errorf("point %d: got %d, %v", i, j, ok)
			}
		}
	}
	if _, ok := mustParse(t, cloud+"policy: power-of-d\nsweep: {policy.d: 1..2}").Baseline(1); ok {
		t.Error("a baseline where the policy is not swept")
	}
}

func TestBadSweeps(t *testing.T) {
	for sweep, want := range map[string]string{
		"servers.count: 8..1":                           "6:24: sweep.servers.count: the range \"8..1\" runs backwards",
		"servers.count: 1..8 step 0":                    "must be above 0",
		"servers.count: 1..8 by 2":                      "cannot read the range",
		"servers.count: 1...8":                          "cannot read the range",
		"servers.count: 1-8":                            "1..8",
		"load: 0.5..2":                                  "needs a step",
		"servers.count: 1..2 step 0.5":                  "servers.count: expected a whole number, found 1.5",
		"servers.count: []":                             "the list is empty",
		"servers.count: ":                               "has no value",
		"servers: {count: 1..8}":                        "join nested keys with dots",
		"servers.count: [1, 2, 1e0]":                    "6:31: sweep.servers.count: the value 1 comes twice",
		"load: [1..3, 0.5..2.5 step 0.5]":               "the value 1 comes twice",
		"policy: [ffd, {name: ffd}]":                    "comes twice",
		"servers.cuont: 1..2":                           `6:9: sweep.servers.cuont: unknown key "cuont"; did you mean "count"?`,
		"classes.smal.size: 1..2":                       `unknown class "smal"; did you mean "small"?`,
		"classes.size: 1..2":                            `as in "small.size"`,
		"classes.7.size: 1..2":                          "there is no item 7",
		"load.x: 1..2":                                  "has no parts",
		"servers.count: 1..2, servers.1.count: 3..4":    "sweep.servers.count gives this key values too",
		"classes.small.size: 1..2, classes.1.size: [3]": "gives this key values too",
		"policy: [ffd], policy.name: [random]":          "gives this key values too",
		"servers.count: [2], servers: [{count: 1}]":     "gives this key values too",
		"policy: [power-of-d, ffd], policy.d: 1..2":     `ffd has no setting "d"`,
		"sweep.load: [1]":                               "cannot take several values",
		"policy: [ffd, fdd]":                            "6:23: policy: unknown policy",
		"servers.count: [4, 0]":                         "6:28: servers.count: there are no servers; the count must be at least 1 (at servers.count=0)",
	} {
		wantRefusal(t, want, cloud+"sweep: {"+sweep+"}")
	}
}

const search = `policy: {name: shifted-n}
optimize:
  vary: {policy.threshold: 2..4, policy.always_on: [1, 2]}
  minimize: cost
  subject_to: {blocking: "<= 0.01", blocking.large: <5%, utilization: ["> 0.2", ≤ 0.9]}
`

func TestOptimize(t *testing.T) {
	file := mustParse(t, cloud+search+"sweep: {load: 1..2}")
	wantEqual(t, file.Optimize(), &Optimize{
		Keys: []string{"policy.threshold", "policy.always_on"}, Lengths: []int{3, 2}, Objective: Objective{Metric: results.Cost},
		Constraints: []Constraint{
			{Metric: results.Blocking, AtMost: true, Bound: 0.01},
			{Metric: results.Blocking, Class: "large", AtMost: true, Strict: true, Bound: 0.05},
			{Metric: results.Utilization, Strict: true, Bound: 0.2},
			{Metric: results.Utilization, AtMost: true, Bound: 0.9},
		},
	})
	wantEqual(t, file.Candidates(), 6)
	wantEqual(t, file.CandidateSettings(3), []Setting{{"3", 3, true}, {"2", 2, true}})
	if candidate, err := file.Candidate(1, 3); err != nil || candidate.Load != 2 || candidate.Policy != (shiftedN{AlwaysOn: 2, Threshold: 3}) {
		t.Errorf("got %+v, %v", candidate, err)
	}
	if _, err := file.Candidate(0, 1); err == nil {
		t.Error("a threshold of 2 with 2 always on is valid")
	}
	wantRefusal(t, "used only by the optimize command", cloud+search)
	wantEqual(t, mustParse(t, cloud).Optimize(), nil)
	wantEqual(t, mustParse(t, cloud+search, "optimize.maximize=policy.threshold").Optimize().Objective, Objective{Key: "policy.threshold"})
}

func TestSweptBound(t *testing.T) {
	file := mustParse(t, cloud+search+`sweep: {optimize.subject_to.blocking: ["<= 0.1", "< 0.3"]}`)
	second, err := file.OptimizeAt(1)
	if err != nil {
		t.Fatal(err)
	}
	wantEqual(t, second.Constraints[0].String(), "blocking < 0.3")
	wantEqual(t, []bool{second.Constraints[0].Holds(0.2), second.Constraints[0].Holds(0.3)}, []bool{true, false})
	wantEqual(t, []bool{file.Optimize().Constraints[0].Holds(0.1), file.Optimize().Constraints[0].Holds(0.2)}, []bool{true, false})
}

func TestBadOptimize(t *testing.T) {
	const vary = "vary: {servers.count: 1..8}, "
	for optimize, want := range map[string]string{
		"maximize: profit":                                                `"vary" is missing`,
		"vary: {}, maximize: profit":                                      "no key is varied",
		vary:                                                              `"maximize" or "minimize" is missing`,
		vary + "maximise: profit":                                         `did you mean "maximize"?`,
		vary + "maximize: proffit":                                        `did you mean "profit"?`,
		vary + "minimize: server.count":                                   `did you mean "servers.count"?`,
		vary + "maximize: profit, minimize: cost":                         "does not go with",
		vary + "minimize: blocking.lrage":                                 `did you mean "large"?`,
		vary + "minimize: cost.large":                                     "not given class by class",
		vary + "minimize: cost, subject_to: {blocking: 0.01}":             `such as "<= 0.01"`,
		vary + "minimize: cost, subject_to: {blocking: <= 5}":             "a share from 0 to 1",
		vary + `minimize: cost, subject_to: {blocking: "<= 0,01"}`:        "it has a comma",
		vary + `minimize: cost, subject_to: {blocking: <= 0,01}`:          "the comma splits",
		vary + "minimize: cost, subject_to: {bloking: <= 1}":              `did you mean "blocking"?`,
		"vary: {policy: [ffd, fdd]}, minimize: cost":                      "unknown policy",
		"vary: {policy: [ffd, random]}, minimize: policy":                 "must be numbers",
		vary + "minimize: cost}\nsweep: {servers.count: [1, 2]":           "gives this key values too",
		vary + "minimize: cost}\nsweep: {optimize.minimize: [cost, wait]": "cannot take several values",
	} {
		wantRefusal(t, want, cloud+"optimize: {"+optimize+"}")
	}
}
