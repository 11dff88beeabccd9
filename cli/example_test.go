package cli_test

import (
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/losslab/losslab/cli"
)

func ExampleRun() {
	scenario := strings.NewReader(`
servers: {capacity: 1}
classes: [{arrivals: {rate: 1}, service: {mean: 1}}]`)
	var table strings.Builder
	status := cli.Run(context.Background(), []string{"solve", "-", "--format", "csv"}, scenario, &table, io.Discard)
	fmt.Println(status, strings.Split(table.String(), "\n")[1])
	// Output: 0 0,blocking,all,erlang-b,exact,0.5,,,,,
}
