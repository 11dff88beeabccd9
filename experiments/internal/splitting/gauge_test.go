package splitting

import (
	"slices"
	"testing"
)

func TestTheGaugeReadsTheSameInsideAndPastItsTable(t *testing.T) {
	s := firstFit(t, 3, mostTabled+200, testClass{1, 300, exponential}, testClass{70, 20, exponential})
	o := wholeView(s, 1)
	w, err := newWorld(s, &o, 1, 0)
	if err != nil {
		t.Fatal(err)
	}
	for range 2000 {
		if err := w.offer(w.arrivals.Next(), 0); err != nil {
			t.Fatal(err)
		}
		var want []int64
		for _, room := range w.path.Servers().Rooms() {
			want = append(want, inSteps(float64(room)*w.gauges[0].perAmount[0]))
		}
		if !slices.Equal(w.gauges[0].slots, want) {
			t.Fatalf("with the rooms %v the slots are %v, want %v", w.path.Servers().Rooms(), w.gauges[0].slots, want)
		}
	}
}
