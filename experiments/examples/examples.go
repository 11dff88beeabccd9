// Package examples holds commented scenario files, one for each policy.
package examples

import (
	"embed"
	"fmt"
	"strings"
)

//go:embed *.yaml
var files embed.FS

const extension = ".yaml"

// Example describes one of the files.
type Example struct {
	// Name is that of its policy.
	Name string
	// Summary is the first line of its opening comment: the question that it answers.
	Summary string
}

// List returns the examples in alphabetical order.
func List() []Example {
	entries, _ := files.ReadDir(".") // Embedded files cannot fail to be read.
	list := make([]Example, len(entries))
	for i, entry := range entries {
		text, _ := files.ReadFile(entry.Name())
		line, _, _ := strings.Cut(string(text), "\n")
		list[i] = Example{strings.TrimSuffix(entry.Name(), extension), strings.TrimSpace(strings.TrimPrefix(line, "#"))}
	}
	return list
}

// Read returns the scenario file of an example.
func Read(name string) ([]byte, error) {
	if text, err := files.ReadFile(name + extension); err == nil {
		return text, nil
	}
	var names []string
	for _, example := range List() {
		names = append(names, example.Name)
	}
	return nil, fmt.Errorf("there is no example %q; the examples are %s", name, strings.Join(names, ", "))
}
