package experiments_test

import (
	"context"
	"fmt"
	"log"

	"github.com/losslab/losslab/experiments"
	"github.com/losslab/losslab/results"
)

func ExampleLoad() {
	ctx := context.Background()
	e, err := experiments.Load(ctx, []byte(`
servers: {capacity: 20}
classes: [{arrivals: {rate: 18}, service: {mean: 1}}]
run: {jobs: 1e5}`), experiments.Options{})
	if err != nil {
		log.Fatal(err)
	}
	table, err := e.Run(ctx, 0, nil)
	if err != nil {
		log.Fatal(err)
	}
	for _, row := range table.Point(0).Rows {
		if row.Metric == results.Blocking && row.Scope == results.All && row.Kind == results.Exact {
			fmt.Printf("%s gives %.4f and %s\n", row.Method, row.Value, row.Verdict)
		}
	}
	// Output: erlang-b gives 0.1092 and agrees
}

func ExampleLoadSearch() {
	ctx := context.Background()
	search, err := experiments.LoadSearch(ctx, []byte(`
servers: {capacity: 1}
classes: [{arrivals: {rate: 10}, service: {mean: 1}}]
optimize:
  vary: {servers.count: 1..100}
  minimize: servers.count
  subject_to: {blocking: "<= 0.02"}`), experiments.Options{SolveOnly: true})
	if err != nil {
		log.Fatal(err)
	}
	table, err := search.Run(ctx, 0, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(table.Point(0).Settings[0].Text, "servers")
	// Output: 17 servers
}
