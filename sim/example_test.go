package sim_test

import (
	"context"
	"fmt"
	"log"

	"github.com/losslab/losslab/policies"
	"github.com/losslab/losslab/sim"
	"github.com/losslab/losslab/workloads"
)

// Ten slots are offered 8 erlangs. By Erlang's formula they lose 0.122 of the jobs.
func Example() {
	class := workloads.Class{Arrivals: workloads.Poisson{Rate: 8}, Service: workloads.Exponential{Average: 1}}
	system, err := sim.New(sim.Config{
		Groups: []sim.Group{{Count: 2, Capacity: []int64{5}}},
		Kinds:  sim.Kinds{Class: []int32{0}, Sizes: []int64{1}},
		Source: workloads.Generate([]workloads.Class{class}, sim.Streams{Seed: 1}),
		Policy: policies.FirstFit,
	})
	if err != nil {
		log.Fatal(err)
	}
	tally, err := system.Run(context.Background(), sim.Limit{Jobs: 1_000_000})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("blocking %.2f\n", float64(tally.Classes[0].Lost)/float64(tally.Classes[0].Offered))
	// Output: blocking 0.12
}
