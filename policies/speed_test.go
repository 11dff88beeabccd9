package policies_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/losslab/losslab/policies"
	"github.com/losslab/losslab/sim"
	"github.com/losslab/losslab/workloads"
)

// The workload is four classes on servers of 16, offered 3% more than they hold.
// Its rates are for 28 servers, and grow with the fleet.
var (
	speedSizes = []int64{1, 2, 4, 8}
	speedRates = []float64{60, 40, 20, 10}
	speedMeans = []float64{1, 1, 2, 2}
)

type contender struct {
	name   string
	policy maker
}

func contenders(servers int) []contender {
	random := rand.New(rand.NewPCG(1, 2))
	draw := func() []float64 {
		numbers := make([]float64, servers)
		for i := range numbers {
			numbers[i] = 50 + 50*random.Float64()
		}
		return numbers
	}
	var reaches []policies.Reach
	for range speedSizes {
		reaches = append(reaches, policies.Reach{Latency: draw(), Best: 60, Worst: math.Inf(1)})
	}
	unit := servers / 28
	return []contender{
		{"first-fit", policies.FirstFit},
		{"ffd", policies.FFD},
		{"dedicated", policies.Dedicated{Servers: []int{4 * unit, 5 * unit, 10 * unit, 9 * unit}}.New},
		{"random", policies.Random{}.New},
		{"random-weighted", policies.Random{Weights: draw()}.New},
		{"power-of-2", policies.PowerOfD{D: 2}.New},
		{"least-loaded", policies.LeastLoaded},
		{"best-fit", policies.BestFit},
		{"throttled", policies.Throttled},
		{"pabfd", policies.PABFD{Interval: 1}.New},
		{"mutual-overflow", policies.MutualOverflow{}.New},
		{"mutual-overflow-split", policies.MutualOverflow{Splits: slices.Repeat([][]float64{{0.5}}, len(speedSizes))}.New},
		{"shifted-n", policies.ShiftedN{AlwaysOn: servers / 4, Threshold: 4 * servers, Buffer: servers / 4}.New},
		{"nearest", policies.Nearest{Classes: reaches}.New},
		{"utility", policies.Utility{Classes: reaches}.New},
	}
}

// racer is a system that has been run until it is full.
type racer struct {
	system  *sim.System
	fastest time.Duration
}

func newRacer(b *testing.B, servers int, policy maker) *racer {
	b.Helper()
	var classes []workloads.Class
	for c, rate := range speedRates {
		classes = append(classes, workloads.Class{
			Arrivals: workloads.Poisson{Rate: rate * float64(servers) / 28},
			Service:  workloads.Exponential{Average: speedMeans[c]},
		})
	}
	c := fleet(servers, 16, speedSizes...)
	system, err := sim.New(sim.Config{Groups: c.Groups, Kinds: c.Kinds, Source: workloads.Generate(classes, sim.Streams{}), Policy: policy})
	if err == nil {
		_, err = system.Run(b.Context(), sim.Limit{Until: 8})
	}
	if err != nil {
		b.Fatal(err)
	}
	return &racer{system, time.Hour}
}

// lap times so many jobs. Other work on the machine can only slow a lap down,
// so the fastest is kept.
func (r *racer) lap(b *testing.B, jobs int64) {
	b.Helper()
	start := time.Now()
	if _, err := r.system.Run(b.Context(), sim.Limit{Jobs: jobs}); err != nil {
		b.Fatal(err)
	}
	r.fastest = min(r.fastest, time.Since(start))
}

// BenchmarkPolicies reports the time for each job, its ratio to first fit's on
// the same fleet, and its ratio to the policy's own on 2,800 servers. The
// systems of a ratio take turns, so that they meet the same machine.
func BenchmarkPolicies(b *testing.B) {
	const middle = 2800
	for _, servers := range []int{28, middle, 280_000} {
		var firstFit *racer
		for i, c := range contenders(servers) {
			b.Run(fmt.Sprintf("servers=%d/%s", servers, c.name), func(b *testing.B) {
				if firstFit == nil {
					firstFit = newRacer(b, servers, policies.FirstFit)
				}
				racers := []*racer{newRacer(b, servers, c.policy), firstFit, newRacer(b, middle, contenders(middle)[i].policy)}
				firstFit.fastest = time.Hour
				jobs := int64(4096)    // Few enough that some laps run without interruption.
				if c.name == "pabfd" { // A lap must include a repacking.
					jobs = int64(max(servers, middle) * 130 / 28)
				}
				for b.Loop() {
					for _, r := range racers {
						r.lap(b, jobs)
					}
				}
				own := float64(racers[0].fastest)
				b.ReportMetric(0, "ns/op")
				b.ReportMetric(own/float64(jobs), "ns/job")
				b.ReportMetric(own/float64(racers[1].fastest), "x-first-fit")
				b.ReportMetric(own/float64(racers[2].fastest), "x-2800-servers")
			})
		}
	}
}
