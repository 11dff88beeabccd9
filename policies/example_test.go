package policies_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/losslab/losslab/policies"
	"github.com/losslab/losslab/sim"
	"github.com/losslab/losslab/workloads"
)

// Two small jobs and then a large one meet two servers. Spreading the small ones
// leaves no room for the large.
func Example() {
	forever := math.Inf(1)
	jobs := []sim.Job{{End: forever}, {End: forever}, {End: forever, Kind: 1}}
	for _, choice := range []struct {
		name   string
		policy func(*sim.Servers) sim.Policy
	}{
		{"best fit", policies.BestFit},
		{"least loaded", policies.LeastLoaded},
		{"power of 2", policies.PowerOfD{D: 2}.New},
		{"FFD", policies.FFD},
	} {
		system, err := sim.New(sim.Config{
			Groups: []sim.Group{{Count: 2, Capacity: []int64{4}}},
			Kinds:  sim.Kinds{Class: []int32{0, 1}, Sizes: []int64{1, 4}},
			Source: workloads.Replay(jobs),
			Policy: choice.policy,
		})
		if err != nil {
			log.Fatal(err)
		}
		tally, err := system.Run(context.Background(), sim.Limit{})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s: %d lost, %d moved\n", choice.name, tally.Classes[1].Lost, tally.Migrations)
	}
	// Output:
	// best fit: 0 lost, 0 moved
	// least loaded: 1 lost, 0 moved
	// power of 2: 1 lost, 0 moved
	// FFD: 0 lost, 2 moved
}
