package estimate

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/losslab/losslab/internal/testenv"
)

const testPaths = 32

// pathFamilies draw values of mean 1 with a given coefficient of variation.
var pathFamilies = []struct {
	name string
	draw func(random *rand.Rand, variation float64) float64
}{
	{"gamma", func(random *rand.Rand, v float64) float64 {
		return distuv.Gamma{Alpha: 1 / (v * v), Beta: 1 / (v * v), Src: random}.Rand()
	}},
	{"lognormal", func(random *rand.Rand, v float64) float64 {
		variance := math.Log1p(v * v)
		return math.Exp(math.Sqrt(variance)*random.NormFloat64() - variance/2)
	}},
	{"compound Poisson", func(random *rand.Rand, v float64) float64 {
		rate := 2 / (v * v)
		if bursts := (distuv.Poisson{Lambda: rate, Src: random}).Rand(); bursts > 0 {
			return distuv.Gamma{Alpha: bursts, Beta: rate, Src: random}.Rand()
		}
		return 0
	}},
}

// variationFor is that of paths whose Student's interval has this relative half-width.
func variationFor(halfWidth float64) float64 {
	return halfWidth * math.Sqrt(testPaths) / studentQuantile(0.05, testPaths-1)
}

func drawPaths(draw func() float64) []float64 {
	paths := make([]float64, testPaths)
	for i := range paths {
		paths[i] = draw()
	}
	return paths
}

// The study behind the constants of the interval. With -v it prints its figures.
func TestSplitIntervalsCoverAndSeldomExcludeTheTruth(t *testing.T) {
	trials := 2000
	if testenv.Full() {
		testenv.Lengthy(t)
		trials = 200_000
	}
	random := rand.New(rand.NewPCG(19, 1))
	for _, family := range pathFamilies {
		for _, halfWidth := range []float64{0.02, 0.1, 0.2, 0.35, 0.5, 1} {
			studyIntervals(t, family.name, halfWidth, trials, func(variation float64) float64 { return family.draw(random, variation) })
		}
	}
}

func studyIntervals(t *testing.T, name string, halfWidth float64, trials int, draw func(variation float64) float64) {
	t.Helper()
	const truth = 1e-30
	chances, variation := []float64{1e-2, 1e-3, 1e-5}, variationFor(halfWidth)
	excluded := make([]float64, len(chances))
	var covered, byStudent, doubtful float64
	for range trials {
		e := Split{Paths: drawPaths(func() float64 { return truth * draw(variation) })}.Estimate()
		low, high := e.Interval(0.95)
		student := studentQuantile(0.05, testPaths-1) * e.StdErr
		if low < 0 || high < e.Value+student {
			t.Fatalf("%g ± %g by Student has the interval %g to %g", e.Value, student, low, high)
		}
		covered += one(low <= truth && truth <= high)
		byStudent += one(math.Abs(e.Value-truth) <= student)
		doubtful += one(e.Scant())
		for i, chance := range chances {
			excluded[i] += one(e.Excludes(truth, chance))
		}
	}
	n := float64(trials)
	t.Logf("%s at %g: covers %.1f%% (Student %.1f%%), doubtful %.1f%%, excluded %v times at %v",
		name, halfWidth, 100*covered/n, 100*byStudent/n, 100*doubtful/n, excluded, chances)
	// Where most values are doubtful, the interval is only a guide.
	if least := 0.94 - 0.03*one(doubtful > n/2); covered/n < least-3*math.Sqrt(0.05/n) || halfWidth <= 0.2 && covered/n > 0.98 {
		t.Errorf("%s at %g: %.1f%% of the intervals cover", name, halfWidth, 100*covered/n)
	}
	if halfWidth <= 0.2 && doubtful > n/200 || halfWidth == 1 && doubtful < n/2 {
		t.Errorf("%s at %g: %.1f%% are doubtful", name, halfWidth, 100*doubtful/n)
	}
	for i, chance := range chances {
		if due := chance * n; excluded[i] > due+3*math.Sqrt(due)+1 {
			t.Errorf("%s at %g: the truth is excluded %g times, where %g are due", name, halfWidth, excluded[i], due)
		}
	}
}

func one(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}

// evenPaths lie within a fifth of their mean.
func evenPaths(mean float64) []float64 {
	return floats.Span(make([]float64, testPaths), 0.8*mean, 1.2*mean)
}

func TestWhatASplitValueRulesOut(t *testing.T) {
	const x = 1e-28
	oneLarge := evenPaths(x)
	oneLarge[0] = 9 * x
	for name, c := range map[string]struct {
		split          Split
		doubt          SplitDoubt
		kept, ruledOut []float64
	}{
		"even":             {Split{Paths: evenPaths(x)}, NoDoubt, []float64{0.95 * x, 1.1 * x}, []float64{0, 0.8 * x, 1.3 * x}},
		"some unseen":      {Split{Paths: evenPaths(x), Unseen: x / 4}, NoDoubt, []float64{1.8 * x}, []float64{0.8 * x, 3 * x}},
		"much unseen":      {Split{Paths: evenPaths(x), Unseen: x}, Unreached, []float64{0, 1}, nil},
		"uneven":           {Split{Paths: evenPaths(x), Uneven: true}, FewPaths, []float64{0, 1}, nil},
		"one large path":   {Split{Paths: oneLarge}, FewPaths, []float64{0, 1}, nil},
		"nine paths":       {Split{Paths: append(slices.Repeat([]float64{x}, 9), make([]float64, 23)...)}, FewPaths, []float64{0, 1}, nil},
		"a bound":          {Split{Paths: evenPaths(0), Unseen: x}, TooRare, []float64{0, 99 * x}, []float64{101 * x}},
		"an uneven bound":  {Split{Paths: evenPaths(0), Unseen: x, Uneven: true}, FewPaths, []float64{0, 1}, nil},
		"not even a bound": {Split{Paths: evenPaths(0)}, Unreached, []float64{0, 1}, nil},
	} {
		e := c.split.Estimate()
		if e.SplitDoubt() != c.doubt || e.Scant() != (c.doubt != NoDoubt) {
			t.Errorf("%s: the doubt is %d, want %d", name, e.SplitDoubt(), c.doubt)
		}
		if low, high := e.Interval(0.95); e.Value == 0 && (low != 0 || high != c.split.Unseen) || high < e.Value+c.split.Unseen {
			t.Errorf("%s: the interval is %g to %g", name, low, high)
		}
		for _, value := range slices.Concat(c.kept, c.ruledOut) {
			if got := e.Excludes(value, 1e-5); got != slices.Contains(c.ruledOut, value) {
				t.Errorf("%s: Excludes(%g) is %t", name, value, got)
			}
		}
	}
}

func TestASumIsUnevenOnlyIfItsUnevenClassesMatter(t *testing.T) {
	for _, c := range []struct {
		mean, unseen float64
		want         bool
	}{{1e-13, 0, false}, {1e-11, 0, true}, {0, 1e-13, false}, {0, 1e-11, true}, {0, 0, true}} {
		sum := SumOfSplits([]Split{{}, {Paths: evenPaths(1e-9)}, {Paths: evenPaths(c.mean), Unseen: c.unseen, Uneven: true}}, []float64{0.5, 0.3, 0.2})
		if want := 0.3e-9 + 0.2*c.mean; sum.Uneven != c.want || math.Abs(sum.Estimate().Value/want-1) > 1e-12 || sum.Unseen != 0.2*c.unseen {
			t.Errorf("%+v: got %+v", c, sum)
		}
	}
}

func TestADoubtfulSplitDoesNotWinByBeingLow(t *testing.T) {
	sound := Split{Paths: evenPaths(3e-12)}.Estimate()
	for _, uneven := range []bool{false, true} {
		e := SplitDifference(Split{Paths: evenPaths(1e-12), Uneven: uneven}.Estimate(), sound)
		if low, high := e.Interval(0.95); low > -2e-12 || low < -2.3e-12 || high > 0 != uneven || e.Scant() != uneven {
			t.Errorf("uneven %t: the interval is %g to %g", uneven, low, high)
		}
	}
}

func TestDifferencesOfSplitsCover(t *testing.T) {
	const trials, scale = 2000, 1e-30
	random := rand.New(rand.NewPCG(19, 2))
	for _, family := range pathFamilies {
		// Each side is what both have in common, and a part of its own.
		for _, parts := range [][3]float64{{0, 1, 1}, {0, 1, 0.01}, {1, 0.1, 0.1}, {1, 0.2, 0}} {
			covered := 0.0
			for range trials {
				draw := func() float64 { return scale * family.draw(random, variationFor(0.2)) }
				common, first, second := drawPaths(draw), drawPaths(draw), drawPaths(draw)
				for i := range common {
					first[i], second[i] = parts[0]*common[i]+parts[1]*first[i], parts[0]*common[i]+parts[2]*second[i]
				}
				e := SplitDifference(Split{Paths: first}.Estimate(), Split{Paths: second}.Estimate())
				low, high := e.Interval(0.95)
				truth := scale * (parts[1] - parts[2])
				covered += one(low <= truth && truth <= high)
				floats.Sub(first, second)
				if paired := stat.StdDev(first, nil) / math.Sqrt(testPaths); math.Abs(e.StdErr/paired-1) > 1e-6 {
					t.Fatalf("the standard error is %g, and that of the paired paths %g", e.StdErr, paired)
				}
			}
			t.Logf("%s %v: %.1f%%", family.name, parts, 100*covered/trials)
			if covered < 0.935*trials {
				t.Errorf("%s %v: %.1f%% of the intervals cover", family.name, parts, 100*covered/trials)
			}
		}
	}
}
