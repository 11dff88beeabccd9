package cli_test

import (
	"strings"
	"testing"
)

func TestSizeForARareLoss(t *testing.T) {
	inFolderOfLogs(t)
	// By Erlang B, 17 slots lose 1.8e-8 of 3 erlangs, and 18 lose 3.0e-9.
	const erlangs = "servers: {capacity: 1}\nclasses: {arrivals: {rate: 3}, service: {mean: 1}}\nrun: {jobs: 2e4}\n"
	for args, wants := range map[string][]string{
		"size - --blocking 1e-8":                       {"the same count. By splitting, blocking <= 1e-8 is met", "Answer: 18 servers of 1, to lose at most 1e-8 of the jobs."},
		"size bursts.csv --capacity 8 --blocking 1e-8": {"not estimated by splitting, since a trace", "Answer: 5 servers"},
	} {
		said := strings.Join(strings.Fields(succeed(t, erlangs, args)), " ")
		for _, want := range wants {
			if !strings.Contains(said, want) {
				t.Errorf("%s: want %q in %s", args, want, said)
			}
		}
	}
}
