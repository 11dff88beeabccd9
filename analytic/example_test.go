package analytic_test

import (
	"context"
	"fmt"
	"log"

	"github.com/losslab/losslab/analytic"
)

func ExampleErlangTrunks() {
	trunks, err := analytic.ErlangTrunks(10, 0.02)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(trunks, "trunks lose at most 2% of 10 erlangs")
	// Output: 17 trunks lose at most 2% of 10 erlangs
}

func ExampleTraffic_FFD() {
	traffic, err := analytic.NewTraffic([]analytic.Class{
		{Size: []int64{1}, Load: 6},
		{Size: []int64{3}, Load: 2},
		{Size: []int64{5}, Load: 2},
	}, 300_000)
	if err != nil {
		log.Fatal(err)
	}
	fleet := []analytic.Group{{Count: 4, Capacity: []int64{8}}}
	outcome, exact, err := traffic.FFD(context.Background(), fleet, false)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("blocking %.4f, exact: %v\n", outcome.Blocking, exact)
	// Output: blocking [0.0209 0.0738 0.1600], exact: true
}
