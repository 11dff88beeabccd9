package splitting

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/losslab/losslab/sim"
)

// admitElders gives an empty world the jobs that a warm-up would lack: those that came
// before it, and outlast it. Under a long tail no warm-up could wait for them, and a
// load that is 1% short can halve a rare loss.
func (w *world) admitElders(s *System, warmup float64, random *rand.Rand) error {
	type elder struct {
		class int32
		age   float64 // at the end of the warm-up
	}
	var elders []elder
	for c, class := range s.Classes {
		if class.load() == 0 {
			continue
		}
		// Counted from the oldest, the jobs present are a Poisson process in the mean number of older ones.
		expected := class.load() * class.Service.Tail(warmup)
		for older := random.ExpFloat64(); older < expected; older += random.ExpFloat64() {
			elders = append(elders, elder{int32(c), ageWithOlder(class.Service, older/class.load())})
		}
	}
	slices.SortStableFunc(elders, func(a, b elder) int { return cmp.Compare(b.age, a.age) })
	for _, e := range elders {
		age := max(0, e.age-warmup)
		job := sim.Job{Kind: e.class, End: max(0, w.census.cohorts[e.class].service.Beyond(e.age)-age)}
		if err := w.offer(job, age); err != nil {
			return err
		}
	}
	return nil
}
