package trace_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"strings"

	"github.com/losslab/losslab/workloads/trace"
)

type textFile struct{ *strings.Reader }

func (textFile) Close() error { return nil }

func Example() {
	const jobs = `Submitted;Elapsed;Cores
2024-03-01 10:00:00;00:30:00;2
2024-03-01 10:20:00;01:30:00;2
2024-03-01 10:40:00;00:05:00;n/a
2024-03-01 11:00:00;01:00:00;2
`
	ctx := context.Background()
	in := trace.Input{
		Names: []string{"jobs.csv"},
		Open:  func(string) (trace.File, error) { return textFile{strings.NewReader(jobs)}, nil },
	}
	read, err := trace.Read(ctx, in, trace.Options{
		Arrival:   trace.Column{Name: "submitted"},
		Duration:  trace.Column{Name: "elapsed"},
		Resources: []trace.Resource{{Name: "cores"}},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(read.Summary.Skipped[0])

	replay, err := read.Replay(0, math.Inf(1))
	if err != nil {
		log.Fatal(err)
	}
	fit, err := replay.Fit(ctx, []int64{16})
	if err != nil {
		log.Fatal(err)
	}
	class := fit.Classes[0]
	fmt.Printf("size %v: %.0f an hour, for %.0f s\n", class.Size, class.Rate*3600, class.Service.Mean())
	// Output:
	// 1 row skipped: the size is missing (first at jobs.csv:4: "n/a")
	// size [2]: 3 an hour, for 3600 s
}
