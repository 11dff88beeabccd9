package trace

import (
	"math"
	"testing"
)

// fuzzFormat holds whatever can be read to the invariants, and fits it.
func fuzzFormat(f *testing.F, options Options, seeds ...string) {
	f.Helper()
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, file string) {
		read, err := Read(t.Context(), inMemory(file), options)
		if err != nil {
			return
		}
		checkInvariants(t, read)
		replay, err := read.Replay(0, math.Inf(1))
		if err != nil || replay.Span == 0 {
			return
		}
		room := read.size(0)
		fit, err := replay.Fit(t.Context(), room)
		if err != nil {
			t.Fatal(err)
		}
		for _, class := range fit.Classes {
			if load := class.Rate * class.Service.Mean(); !(load > 0) || math.IsInf(load, 1) {
				t.Fatalf("fitted %+v", class)
			}
		}
	})
}

func FuzzCSV(f *testing.F) {
	fuzzFormat(f, Options{}, cleanTable, gzipped(cleanTable), swfLog, vmTable,
		"Title\nArrival;End;Size\n\"13/01/2024 10:00\";14 Jan 2024 1:00:00 PM;1.200,5\n01/02/2024;Unknown;2\n",
		"JobID|arrival|duration\n1|2024-03-01T10:00:00+01:00|1-02:00:00\n1.0|2024-03-01T10:00:00Z|00:01.5\n")
}

func FuzzHeaderless(f *testing.F) {
	fuzzFormat(f, Options{Arrival: Column{Number: 2}, End: Column{Number: 3}, Class: Column{Number: 1}}, "a,1,2\nb,1.5,\n", "x 1 2\ny 2 3\n")
}

func FuzzSWF(f *testing.F) { fuzzFormat(f, Options{Format: SWF}, swfLog) }

func FuzzGoogle(f *testing.F) {
	fuzzFormat(f, Options{Format: Google, Resources: cpuAndMemory}, googleParts[0]+googleParts[1])
}

func FuzzAzure(f *testing.F) {
	fuzzFormat(f, Options{Format: Azure, Resources: cpuAndMemory, Class: named("category")}, vmTable)
}

func FuzzParquet(f *testing.F) {
	fuzzFormat(f, Options{Format: Parquet, Resources: cpuAndMemory}, typedTable(f))
}

func FuzzFleet(f *testing.F) {
	f.Add(machineEvents)
	f.Fuzz(func(t *testing.T, file string) {
		fleet, err := ReadFleet(t.Context(), inMemory(file))
		if err != nil {
			return
		}
		machines := 0
		for _, group := range fleet.Groups {
			machines += group.Count
		}
		if machines == 0 || machines != fleet.Summary.Used {
			t.Fatalf("%d machines came of %+v", machines, fleet.Summary)
		}
	})
}
