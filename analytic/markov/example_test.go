package markov_test

import (
	"context"
	"fmt"
	"log"

	"github.com/losslab/losslab/analytic/markov"
)

// Two servers and three places to wait, with arrival rate 3 and service rate 2.
func ExampleChain_Stationary() {
	queue, err := markov.New(6, func(jobs int, add func(to int, rate float64)) {
		if jobs < 5 {
			add(jobs+1, 3)
		}
		if jobs > 0 {
			add(jobs-1, 2*float64(min(jobs, 2)))
		}
	})
	if err != nil {
		log.Fatal(err)
	}
	share, err := queue.Stationary(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("full %.4f of the time\n", share[5])
	// Output: full 0.0851 of the time
}
