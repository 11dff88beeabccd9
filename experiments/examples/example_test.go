package examples_test

import (
	"bytes"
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
	text, err := examples.Read("throttled")
	fmt.Println(bytes.Contains(text, []byte("policy: throttled")), err)
	// Output: true <nil>
}
