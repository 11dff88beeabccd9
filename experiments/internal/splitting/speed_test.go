package splitting

import (
	"math/rand/v2"
	"testing"

	"github.com/losslab/losslab/workloads"
)

// BenchmarkCopy measures what a short copy of a path costs: one restore, and ten arrivals.
func BenchmarkCopy(b *testing.B) {
	for _, c := range []struct {
		name   string
		system *System
	}{
		{"erlang", firstFit(b, 1, 100, testClass{1, 70, exponential})},
		{"lognormal", firstFit(b, 5, 8, testClass{1, 25, workloads.Lognormal{Average: 1, CV: 1.5}})},
		{"sizes", firstFit(b, 28, 16, testClass{1, 40, exponential}, testClass{2, 30, exponential}, testClass{8, 20, exponential})},
	} {
		b.Run(c.name, func(b *testing.B) {
			o := wholeView(c.system, len(c.system.Classes)-1)
			w, err := newWorld(c.system, &o, len(c.system.Classes)-1, 0)
			if err == nil {
				err = w.fill(c.system, rand.New(rand.NewPCG(1, 2)))
			}
			if err != nil {
				b.Fatal(err)
			}
			w.save(0)
			b.ReportAllocs()
			for b.Loop() {
				w.restore(0)
				for range 10 {
					if err := w.offer(w.arrivals.Next(), 0); err != nil {
						b.Fatal(err)
					}
				}
			}
		})
	}
}
