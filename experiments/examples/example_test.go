package examples_test

import (
	"fmt"

	"github.com/losslab/losslab/experiments/examples"
)

func ExampleNames() {
	for _, name := range examples.Names()[:2] {
		fmt.Printf("%s: %s\n", name, examples.Summary(name))
	}
	// Output:
	// best-fit: Does the tightest fit help when servers differ?
	// dedicated: What does it take to give each class servers of its own?
}

func ExampleRead() {
	_, err := examples.Read("worst-fit")
	fmt.Println(err)
	// Output: there is no example "worst-fit"; the examples are best-fit, dedicated, ffd, first-fit, least-loaded, mutual-overflow, nearest, pabfd, power-of-d, random, shifted-n, throttled, utility
}
