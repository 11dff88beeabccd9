package splitting

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/losslab/losslab/internal/testenv"
	"github.com/losslab/losslab/policies"
	"github.com/losslab/losslab/sim"
	"github.com/losslab/losslab/workloads"
)

type testClass struct {
	size    int64
	rate    float64
	service workloads.Distribution
}

var exponential = workloads.Exponential{Average: 1}

// firstFit is a loss system of one resource with Poisson arrivals.
func firstFit(tb testing.TB, servers int, capacity int64, classes ...testClass) *System {
	tb.Helper()
	config := sim.Config{Groups: []sim.Group{{Count: servers, Capacity: []int64{capacity}}}, Policy: policies.FirstFit}
	s := &System{Config: func(number int) (sim.Config, error) {
		own := config
		own.Streams.Replication = number
		return own, nil
	}}
	for c, class := range classes {
		config.Kinds.Class, config.Kinds.Sizes = append(config.Kinds.Class, int32(c)), append(config.Kinds.Sizes, class.size)
		s.Classes = append(s.Classes, Class{Class: workloads.Class{Arrivals: workloads.Poisson{Rate: class.rate}, Service: class.service}, Rate: class.rate})
	}
	if err := s.inspect(); err != nil {
		tb.Fatal(err)
	}
	return s
}

func erlangB(slots int, load float64) float64 {
	blocking := 1.0
	for k := range slots {
		blocking = load * blocking / (float64(k+1) + load*blocking)
	}
	return blocking
}

func wholeView(s *System, class int) importance {
	return importance{views: []view{{s.open[class], everyResource}}, outlooks: new(newOutlooks(s))}
}

func newAscent(s *System) *ascent {
	return &ascent{course: course{System: s, importance: wholeView(s, 0)}, goal: &Goal{Floor: 1e-20}, numbered: new(int)}
}

func unlimited() *purse { return &purse{most: math.MaxInt64} }

// wantMean fails if the paths' mean is four standard errors from a value, or too rough to tell.
func wantMean(t *testing.T, a *ascent, want, mostError float64) {
	t.Helper()
	mean, deviation := stat.MeanStdDev(a.values[0], nil)
	if stdErr := deviation / math.Sqrt(float64(len(a.values[0]))); math.Abs(mean-want) > 4*stdErr || stdErr > mostError*want {
		t.Errorf("the paths give %.4g with a standard error of %.2g, want %.4g", mean, stdErr, want)
	}
}

// Erlang's formula holds for every distribution of the service.
func TestEveryServiceGivesErlangsBlocking(t *testing.T) {
	testenv.Lengthy(t)
	rounds, mostError := 1, 0.2
	if testenv.Full() {
		rounds, mostError = 6, 0.05
	}
	for _, service := range []workloads.Distribution{
		exponential, workloads.Deterministic{Value: 1}, workloads.Uniform{Max: 2}, workloads.Lognormal{Average: 1, CV: 3},
		workloads.Gamma{Average: 1, CV: 3}, workloads.Hyperexponential{Average: 1, CV: 3}, workloads.Pareto{Average: 1, Shape: 1.7},
		workloads.Empirical{Values: []float64{0, 0.5, 11}, Weights: []float64{10, 20, 2}},
	} {
		t.Run(reflect.TypeOf(service).Name(), func(t *testing.T) {
			a := newAscent(firstFit(t, 2, 3, testClass{1, 1.2, service}))
			if err := errors.Join(a.pilot(t.Context(), unlimited()), a.measure(t.Context(), rounds, unlimited())); err != nil {
				t.Fatal(err)
			}
			wantMean(t, a, erlangB(6, 1.2), mostError)
		})
	}
}

// markedAt has a level for each of these numbers of jobs on one server.
func markedAt(slots int64, jobs ...int64) (l ladder) {
	for _, present := range jobs {
		l.marks = append(l.marks, []int64{(present - slots) * slotSteps})
	}
	return l
}

func TestAnyLevelsGiveTheSameMean(t *testing.T) {
	testenv.Lengthy(t)
	random := rand.New(rand.NewPCG(1, 2))
	for range 6 {
		jobs := []int64{1 + random.Int64N(2)}
		for jobs[len(jobs)-1] < 6 && len(jobs) < 4 {
			jobs = append(jobs, max(3, jobs[len(jobs)-1]+random.Int64N(3)))
		}
		a := newAscent(firstFit(t, 1, 6, testClass{1, 1.5, exponential}))
		a.ladder, a.warmup, a.length = markedAt(6, jobs...), 1, 100
		if err := a.measure(t.Context(), 2, unlimited()); err != nil {
			t.Fatal(err)
		}
		wantMean(t, a, erlangB(6, 1.5), 0.15)
	}
}

func TestCopiesThatMultiplyAreThinnedWithoutBias(t *testing.T) {
	testenv.Exhaustive(t)
	a := newAscent(firstFit(t, 1, 6, testClass{1, 1.5, exponential}))
	// Each arrival that finds four jobs would set off a million copies.
	a.ladder, a.warmup, a.length = markedAt(6, 4, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5), 1, 20
	if err := a.measure(t.Context(), 8, &purse{most: 1e7}); err != nil {
		t.Fatal(err)
	}
	wantMean(t, a, erlangB(6, 1.5), 0.25)
}

func TestTheWorkStaysWithinItsLimit(t *testing.T) {
	for most, fits := range map[int64]bool{1e4: false, 1e5: false, 1e6: true} {
		var told int64
		goal := Goal{Precision: 1e-3, Confidence: 0.95, MaxJobs: most, Floor: 1e-20, Progress: func(jobs int64) { told += jobs }}
		splits, work, err := Measure(t.Context(), *firstFit(t, 1, 10, testClass{1, 2, exponential}), goal)
		if unfit := errors.As(err, new(Unfit)); unfit == fits || (len(splits) == 1) != fits {
			t.Errorf("with %d jobs there are %d splits, and the error %v", most, len(splits), err)
		}
		if work > most || told > most+2*payEvery || fits && work < most/2 {
			t.Errorf("of %d jobs it spent %d, and told of %d", most, work, told)
		}
	}
}

func TestACancelledMeasurementEnds(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	goal := Goal{Precision: 1e-6, Confidence: 0.95, MaxJobs: 1e15, Floor: 1e-20, Progress: func(int64) { cancel() }}
	if _, _, err := Measure(ctx, *firstFit(t, 1, 100, testClass{1, 50, exponential}), goal); !errors.Is(err, context.Canceled) {
		t.Errorf("the error is %v", err)
	}
}

func TestBelowTheFloorThereIsOnlyABound(t *testing.T) {
	goal := Goal{Precision: 0.1, Confidence: 0.95, MaxJobs: 1e8, Floor: 1e-4}
	splits, _, err := Measure(t.Context(), *firstFit(t, 1, 100, testClass{1, 2, exponential}), goal)
	if err != nil {
		t.Fatal(err)
	}
	if low, high := splits[0].Estimate().Interval(0.95); low != 0 || high != goal.Floor {
		t.Errorf("the interval is %g to %g", low, high)
	}
}

func TestThePathsMeetEveryRareJump(t *testing.T) {
	common, large, small := testClass{2, 10, exponential}, testClass{8, 1e-3, exponential}, testClass{1, 1e-6, exponential}
	s := firstFit(t, 1, 100, common, large, small)
	if got := s.rarestJump(1); got != large.rate {
		t.Errorf("the rarest jump has the rate %g, want that of the large class", got)
	}
	s.Classes[0].Arrivals = workloads.Batched{Batches: workloads.Poisson{Rate: 10}, Sizes: workloads.Empirical{Values: []float64{1, 30}, Weights: []float64{1, 1e-6}}}
	if got := s.rarestJump(1); math.Abs(got/1e-5-1) > 1e-3 {
		t.Errorf("the rarest jump has the rate %g, want that of the largest batch", got)
	}
}

// choosy loses the second kind of job once there are ten, however much room is left.
type choosy struct{ servers *sim.Servers }

func (c choosy) Place(job sim.Job) int {
	if !c.servers.Fits(job.Kind, 0) || job.Kind == 1 && c.servers.Jobs(0) >= 10 {
		return sim.Lost
	}
	return 0
}
func (choosy) Save(int)    {}
func (choosy) Restore(int) {}

func TestTheBoundOfALargeClassIsNotTakenForASmallOneThatIsLost(t *testing.T) {
	s := firstFit(t, 1, 1000, testClass{2, 2, exponential}, testClass{1, 2, exponential})
	usual := s.Config
	s.Config = func(number int) (sim.Config, error) {
		config, err := usual(number)
		config.Policy = func(servers *sim.Servers) sim.Policy { return choosy{servers} }
		return config, err
	}
	splits, _, err := Measure(t.Context(), *s, Goal{Confidence: 0.95, MaxJobs: 1e8, Floor: 1e-5})
	if err != nil {
		t.Fatal(err)
	}
	// Erlang's formula gives 0.0053 if both classes are lost there, and a little more if one is not.
	if large, small := splits[0].Estimate(), splits[1].Estimate(); large.Value != 0 || small.Value < 0.004 || small.Value > 0.009 {
		t.Errorf("the blockings are %g and %g", large.Value, small.Value)
	}
}
