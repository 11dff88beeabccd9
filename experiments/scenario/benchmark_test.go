package scenario

import (
	"strings"
	"testing"
)

func BenchmarkPoint(b *testing.B) {
	file := mustParse(b, cloud+"sweep: {servers.count: 1..1000, classes.small.arrivals.rate: 0.1..100 step 0.1}")
	b.ReportAllocs()
	for i := 0; b.Loop(); i++ {
		if _, err := file.Point(i % file.Points()); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkInvalidCandidate(b *testing.B) {
	file := mustParse(b, cloud+search)
	b.ReportAllocs()
	for b.Loop() {
		if _, err := file.Candidate(0, 1); err == nil {
			b.Fatal("the candidate is valid")
		}
	}
}

func BenchmarkPointKey(b *testing.B) {
	file := mustParse(b, cloud)
	for b.Loop() {
		file.PointKey(0)
	}
}

// BenchmarkLargest reads files that are near the limit on size, in the shapes that cost the most.
func BenchmarkLargest(b *testing.B) {
	const room = MaxSize - 1000
	for name, text := range map[string]string{
		"flow list":   edit("mean: 1", "dist: empirical, values: ["+strings.Repeat("1,", room/2)+"1]"),
		"block list":  cloud + "x-a:\n" + strings.Repeat("- 1\n", room/4),
		"empty items": cloud + "x-a:\n" + strings.Repeat("-\n", room/2),
		"empty keys":  cloud + "x-a: {" + numbered("%d,", room/7) + "}",
		"block maps":  cloud + numbered("x-%d:\n"+numbered(" k%d: 1\n", 1000), 100),
		"resources":   edit("capacity: 8", "capacity: {"+numbered("r%d: 1, ", room/12)+"}"),
		"swept list":  cloud + "sweep: {run.seed: [" + numbered("%d, ", room/8) + "]}",
		"two ranges":  cloud + "sweep: {run.seed: [1..500000, 500001..1000000]}",
		"one line":    cloud + "x-a: " + strings.Repeat("a ", room/2),
		"brackets":    strings.Repeat("[", room),
		"hyphens":     strings.Repeat("- ", room/2),
		"anchors":     strings.Repeat("&a ", room/3),
		"tags":        strings.Repeat("!a ", room/3),
		"markers":     strings.Repeat("---\n", room/4),
		"top keys":    "{" + numbered("k%d: 1, ", room/12) + "}",
		"axes":        cloud + "sweep: {" + numbered("servers.capacity.r%d: 1, ", room/30) + "}",
		"table":       strings.Repeat("12,2024-01-01 10:00:00,4\n", room/25),
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if _, err := parse(text); err != nil {
					b.Logf("%.150v", err)
				}
			}
		})
	}
}
