package splitting

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/losslab/losslab/workloads"
)

// recount works out a world's scores from nothing but its jobs and servers.
func recount(s *System, w *world, class int) (fresh scores) {
	fresh[0] = newGauge(s, w.path, class, view{s.open[class], everyResource}).score()
	for _, k := range w.census.cohorts {
		for i, id := range k.ids {
			if band := slices.IndexFunc(k.edges, func(edge float64) bool { return k.starts[i]+edge > w.now }); id != gone && band < 0 {
				fresh.add(k.worth[len(k.edges)], 1)
			} else if id != gone {
				fresh.add(k.worth[band], 1)
			}
		}
	}
	return fresh
}

func TestTheScoresAreThoseOfThePresentState(t *testing.T) {
	for _, draws := range []int{0, 2} {
		s := firstFit(t, 6, 8, testClass{1, 12, workloads.Lognormal{Average: 1, CV: 3}}, testClass{3, 3, workloads.Deterministic{Value: 1}}, testClass{5, 0.1, exponential})
		s.Draws = draws
		o := wholeView(s, 1)
		w, err := newWorld(s, &o, 1, 0)
		random := rand.New(rand.NewPCG(3, 4))
		if err != nil || w.fill(s, random) != nil || len(o.depths()) == 0 {
			t.Fatalf("%d outlooks, and the error %v", len(o.depths()), err)
		}
		for step, slots := 0, 0; step < 5000; step++ {
			switch action := random.IntN(40); {
			case action == 0 && slots < 5:
				w.save(slots)
				slots++
			case action == 1 && slots > 0:
				w.restore(slots - 1)
				slots -= random.IntN(2)
			default:
				if err := w.offer(w.arrivals.Next(), 0); err != nil {
					t.Fatal(err)
				}
			}
			if want := recount(s, w, 1); w.scores != want {
				t.Fatalf("after %d steps the scores are %v, want %v", step, w.scores, want)
			}
		}
	}
}

func TestOutlooksFavourTheJobsThatWillStay(t *testing.T) {
	if o := newOutlooks(firstFit(t, 1, 100, testClass{1, 50, exponential})); len(o.depths) > 0 {
		t.Errorf("like jobs without a memory have %d outlooks", len(o.depths))
	}
	for name, c := range map[string]struct {
		service       workloads.Distribution
		stays, leaves int
	}{
		"young, if fixed":     {workloads.Deterministic{Value: 1}, 0, mostBands - 1},
		"old, in a long tail": {workloads.Lognormal{Average: 1, CV: 4}, mostBands - 1, 0},
	} {
		worth := newOutlooks(firstFit(t, 1, 100, testClass{1, 50, c.service})).classes[0].worth
		if last := len(worth[0]) - 1; worth[c.stays][last] < 4*worth[c.leaves][last] {
			t.Errorf("%s: the bands are worth %v", name, worth)
		}
	}
	classes := newOutlooks(firstFit(t, 1, 100, testClass{1, 25, exponential}, testClass{1, 0.5, workloads.Exponential{Average: 50}})).classes
	if fast, slow := classes[0].worth[0], classes[1].worth[0]; len(slow) == 0 || slow[len(slow)-1] < 4*fast[len(fast)-1] {
		t.Errorf("a fast job is worth %v, and a slow one %v", fast, slow)
	}
}

func TestAHistogramKeepsItsTailAsItWidens(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	parts := [2]histogram{{origin: -50}, {origin: -50}}
	var seen []int64
	for i := range 2000 {
		score := -50 + random.Int64N(1+int64(i*i*(1+i%2*9)))
		parts[i%2].add(score, 0.5)
		seen = append(seen, score)
	}
	parts[0].merge(&parts[1])
	steps := parts[0].tail()
	for _, at := range steps {
		above := float64(len(slices.DeleteFunc(slices.Clone(seen), func(score int64) bool { return score < at.score })))
		if at.visits != above || at.weight != above/2 {
			t.Fatalf("from %d there are %+v, want %g visits", at.score, at.bin, above)
		}
	}
	if len(steps) < mostBins/8 || steps[0].visits != 2000 {
		t.Errorf("%d steps, the first with %+v", len(steps), steps[0])
	}
}
