package scenario

import (
	"errors"
	"math"
	"strings"
	"testing"
)

// FuzzParse holds that any text is refused with an [*Error], or else gives
// finite points that come back the same from the resolved text.
func FuzzParse(f *testing.F) {
	for _, seed := range [][2]string{
		{cloud + "sweep: {load: 0.5..2 step 0.25, policy: [ffd, {name: power-of-d, d: 3}]}", "policy.d=4"},
		{cloud + search, "sweep.classes.small.arrivals.rate=[1, 2..3]"},
		{edit("mean: 1", "dist: empirical, values: [1, 2], weights: [1, 3]", "rate: 6", "frames: [{rate: 1, length: 2}]"), "run.time=1e3"},
		{edit("revenue: 1}", "latency: [1, 2, 3, 4], utility: {best: 1, worst: 3}}"), "policy={name: dedicated, servers: {small: 1}}"},
		{"servers:\n- &g\n  capacity: {cpu: 0.5, \"m\": 1e9}\n  power: {curve: [1, 2]}\n- <<: *g\ntrace:\n  files: |-\n    a\n  columns: {size: 3}\n", "servers.2.count=2"},
		{`{"servers": {"capacity": 1}, "classes": [{"name": "\u00e9", "arrivals": {"rate": 1}, "service": {"mean": 1}}]}`, ""},
	} {
		f.Add(seed[0], seed[1])
	}
	f.Fuzz(func(t *testing.T, text, sets string) {
		file, err := parse(text, strings.FieldsFunc(sets, func(r rune) bool { return r == '\n' })...)
		if err != nil {
			if _, ok := errors.AsType[*Error](err); !ok || strings.Contains(err.Error(), "\n") {
				t.Fatalf("%T: %v", err, err)
			}
			return
		}
		again := mustParse(t, string(file.Resolved()))
		wantEqual(t, string(again.Resolved()), string(file.Resolved()))
		if err := file.SameStudy(again); err != nil {
			t.Error(err)
		}
		for _, i := range []int{0, file.Points() - 1} {
			wantEqual(t, again.Settings(i), file.Settings(i))
			point, err := file.Candidate(i, file.Candidates()-1)
			same, _ := again.Candidate(i, file.Candidates()-1)
			wantEqual(t, same, point)
			if err == nil {
				wantFinite(t, point)
			}
		}
	})
}

func wantFinite(t *testing.T, point *Scenario) {
	t.Helper()
	for _, class := range point.Classes {
		numbers := []float64{class.Arrivals.Rate * class.Service.Mean * class.Revenue, 1 / class.Service.Mean, class.Service.Max, class.Arrivals.Gaps.Max}
		for _, x := range append(append(numbers, class.Service.Values...), class.Arrivals.Gaps.Values...) {
			if math.IsNaN(x) || math.IsInf(x, 0) || x < 0 {
				t.Errorf("%v in %+v", x, class)
			}
		}
	}
}
