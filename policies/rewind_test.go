package policies_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/losslab/losslab/policies"
	"github.com/losslab/losslab/sim"
	"github.com/losslab/losslab/sim/simtest"
)

func newPath(t *testing.T, c simtest.Case, policy maker) *sim.Path {
	t.Helper()
	path, err := sim.NewPath(sim.Config{Groups: c.Groups, Kinds: c.Kinds, Policy: policy})
	if err != nil {
		t.Fatal(err)
	}
	return path
}

// rewinds checks that a path does the same if, before every so many jobs, it is offered
// some later ones and is then restored.
func rewinds(t *testing.T, c simtest.Case, policy maker, every int) {
	t.Helper()
	offer := func(path *sim.Path, job sim.Job) []sim.Change {
		changes, err := path.Offer(job)
		if err != nil {
			t.Fatal(err)
		}
		return changes
	}
	straight, wandering := newPath(t, c, policy), newPath(t, c, policy)
	for i, job := range c.Jobs {
		if i%every == 0 {
			wandering.Save(0)
			for later := i + 1; later < min(i+20, len(c.Jobs)); later += 2 {
				offer(wandering, c.Jobs[later])
			}
			wandering.Restore(0, nil)
		}
		if got, want := offer(wandering, job), offer(straight, job); !slices.Equal(got, want) {
			t.Fatalf("at time %g the restored path made the changes %+v, want %+v", job.Arrival, got, want)
		}
	}
}

// The conformance suite passes over a policy that has not opted in.
func TestEveryPolicyButShiftedNIsARewinder(t *testing.T) {
	many := make([]int64, 60)
	for i := range many {
		many[i] = int64(1 + 997*i)
	}
	twoResources := func(sizes ...int64) simtest.Case {
		c := fleet(3, 1e5, sizes...)
		c.Groups[0].Capacity, c.Kinds.Sizes = []int64{1e5, 1e5}, slices.Repeat(sizes, 2)
		return c
	}
	// Between them, these fleets get every index.
	for _, c := range []simtest.Case{
		fleet(1, 4, 1), fleet(3, 4, 1), fleet(5000, 4, 1), fleet(3, 1e5, 1, 3), fleet(3, 1e5, many...),
		twoResources(1), twoResources(many...), {Groups: []sim.Group{{Count: 1, Capacity: []int64{1, 1}}}},
	} {
		classes := len(c.Kinds.Class)
		far := slices.Repeat([]policies.Reach{{Latency: make([]float64, c.Groups[0].Count)}}, classes)
		for _, policy := range []maker{
			policies.FirstFit, policies.BestFit, policies.LeastLoaded, policies.Throttled, policies.FFD, policies.PABFD{Interval: 1}.New,
			policies.Random{}.New, policies.PowerOfD{D: 2}.New, policies.Dedicated{Servers: make([]int, classes)}.New,
			policies.Nearest{Classes: make([]policies.Reach, classes)}.New, policies.Utility{Classes: far}.New,
			policies.MutualOverflow{}.New, policies.MutualOverflow{Splits: slices.Repeat([][]float64{{0.5}}, classes)}.New,
		} {
			newPath(t, c, policy)
		}
	}
}

// reseeded makes a policy's random numbers follow from the job, so that it can be
// held to the same answers after a Restore.
type reseeded struct {
	indexedRewinder
	source *rand.PCG
}

type indexedRewinder interface {
	sim.Policy
	sim.Watcher
	sim.Rewinder
}

func reseeding(policy maker) maker {
	return func(s *sim.Servers) sim.Policy {
		source := new(rand.PCG)
		*s.Random() = *rand.New(source)
		return reseeded{policy(s).(indexedRewinder), source}
	}
}

func (r reseeded) Place(job sim.Job) int {
	r.source.Seed(math.Float64bits(job.Arrival), 1)
	return r.indexedRewinder.Place(job)
}

func TestPoliciesRewindOnAnyFleet(t *testing.T) {
	all := []maker{
		policies.FirstFit, policies.BestFit, policies.LeastLoaded, policies.Throttled, policies.FFD, policies.PABFD{Interval: 0.5}.New,
		reseeding(policies.MutualOverflow{}.New), reseeding(policies.MutualOverflow{Splits: [][]float64{{0.3}, {0.5}, {1}}}.New),
	}
	for c, random := range randomCases(t) {
		for range 2 {
			rewinds(t, c, oneOf(random, all...), 15)
		}
	}
}

func TestFFDRewindsToJobsThatDoNotPack(t *testing.T) {
	c := anomaly()
	for i, kind := range []int32{10, 10, 6, 9, 10, 8} {
		c.Jobs = append(c.Jobs, sim.Job{Arrival: float64(2 + i), End: 4.5 + float64(i), Kind: kind})
	}
	rewinds(t, c, policies.FFD, 1)
}

func TestFFDRewindsWithTooManySizesAndServersForATable(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	sizes := make([]int64, 300)
	for i := range sizes {
		sizes[i] = int64(1 + i)
	}
	c := fleet(1000, 1000, sizes...)
	for i := range 150 {
		c.Jobs = append(c.Jobs, sim.Job{Arrival: float64(i), End: float64(i) + 30*random.ExpFloat64(), Kind: random.Int32N(300)})
	}
	rewinds(t, c, policies.FFD, 10)
}
