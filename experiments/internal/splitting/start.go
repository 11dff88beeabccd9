package splitting

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/losslab/losslab/sim"
)

// fill gives an empty world the jobs that unlimited room would hold in the long run, with
// their ages. Under a long tail no warm-up could wait for the oldest, and a load that is
// 1% short can halve a rare loss. The warm-up then only has to settle where the jobs are.
func (w *world) fill(s *System, random *rand.Rand) error {
	type present struct {
		class int32
		age   float64
	}
	var jobs []present
	for c, class := range s.Classes {
		// Counted from the oldest, the jobs are a Poisson process in the mean number of older ones.
		for older := random.ExpFloat64(); older < class.load(); older += random.ExpFloat64() {
			jobs = append(jobs, present{int32(c), ageWithOlder(class.Service, older/class.load())})
		}
	}
	slices.SortStableFunc(jobs, func(a, b present) int { return cmp.Compare(b.age, a.age) })
	for _, job := range jobs {
		left := w.census.cohorts[job.class].service.Beyond(job.age) - job.age
		if err := w.offer(sim.Job{Kind: job.class, End: left}, job.age); err != nil {
			return err
		}
	}
	return nil
}
