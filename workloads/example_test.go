package workloads_test

import (
	"fmt"

	"github.com/losslab/losslab/sim"
	"github.com/losslab/losslab/workloads"
)

func ExampleGenerate() {
	regular := workloads.Deterministic{Value: 1}
	source := workloads.Generate([]workloads.Class{
		{Arrivals: workloads.Renewal{Rate: 10, Gaps: regular}, Service: workloads.Deterministic{Value: 0.2}},
		{Arrivals: workloads.Renewal{Rate: 5, Gaps: regular}, Service: workloads.Deterministic{Value: 1}},
	}, sim.Streams{Seed: 1})

	jobs := make([]sim.Job, 4)
	source.Next(jobs)
	for _, job := range jobs {
		fmt.Printf("%+v\n", job)
	}
	// Output:
	// {Arrival:0.1 End:0.3 Kind:0}
	// {Arrival:0.2 End:0.4 Kind:0}
	// {Arrival:0.2 End:1.2 Kind:1}
	// {Arrival:0.3 End:0.5 Kind:0}
}
