package splitting

import (
	"math"
	"slices"

	"github.com/losslab/losslab/workloads"
)

// outlooks score a state by the work that will still be there some time ahead. The room
// that is left says little of a loss that is several services away: that needs the jobs
// that will stay, such as those of a slow class, the old ones under a long tail, or the
// young ones under a fixed service.
//
// Think of unlimited room, and of a rare crowd at a time t ahead. On the likeliest way
// there, a job of size s that stays that long with chance p is 1 + p(exp(θs) - 1) times
// as common as usual, where θ sets how rare the crowd is. An outlook adds up the logarithms
// of those factors. That only steers the copies, so its errors cost time and bias nothing.
type outlooks struct {
	// classes has the bands of each class.
	classes []ageBands
	// depths holds, for each outlook, the share of a loss's rarity that the crowd has by then.
	depths []float64
}

// ageBands divide the jobs of a class by their ages.
type ageBands struct {
	edges []float64
	// worth is what a job adds to each outlook, by its band.
	worth [][]int64
}

const (
	mostOutlooks = 7
	mostBands    = len(olderShares) + 1
	// mostAlike is the correlation from which one score can stand for another.
	mostAlike = 0.96
	// typicalRarity is the minus logarithm of the chance for which θ is set. The outlooks hardly change with it.
	typicalRarity = 20
)

// olderShares are the shares of the running jobs that are older than each edge.
var olderShares = [...]float64{0.8, 0.6, 0.4, 0.2, 0.1, 0.04, 0.01}

// band is the jobs of one class between two ages.
type band struct {
	class    int
	service  workloads.Distribution
	from, to float64
	// jobs is how many there are on average.
	jobs float64
}

// outlook holds the logarithm of each band's factor.
type outlook []float64

func newOutlooks(s *System) outlooks {
	o := outlooks{classes: make([]ageBands, len(s.Classes))}
	var bands []band
	for c, class := range s.Classes {
		ages := []float64{0}
		if _, memoryless := class.Service.(workloads.Exponential); !memoryless && class.load() > 0 {
			for _, share := range olderShares {
				ages = append(ages, ageWithOlder(class.Service, share))
			}
		}
		for i, from := range ages {
			b := band{class: c, service: class.Service, from: from, to: math.MaxFloat64}
			if i+1 < len(ages) {
				b.to = ages[i+1]
			}
			if class.load() > 0 {
				b.jobs = class.load() * b.staying(0)
			}
			bands = append(bands, b)
		}
		o.classes[c].edges = ages[1:]
	}
	var chosen []outlook
	for alike := mostAlike; chosen == nil || len(chosen) > mostOutlooks; alike -= 0.01 {
		chosen, o.depths = chooseOutlooks(s, bands, alike)
	}
	const steps = 1 << 16 // in the worth of the job that has most
	for i, b := range bands {
		worth := make([]int64, len(chosen))
		for m, look := range chosen {
			worth[m] = int64(look[i] / slices.Max(look) * steps)
		}
		if len(chosen) == 0 {
			o.classes[b.class].edges = nil
		}
		o.classes[b.class].worth = append(o.classes[b.class].worth, worth)
	}
	return o
}

// chooseOutlooks looks ever further ahead in each resource, and keeps an outlook wherever it
// is correlated with all those before by less than alike.
func chooseOutlooks(s *System, bands []band, alike float64) (chosen []outlook, depths []float64) {
	const leastRarity, growth = 1, 1.2
	chosen = []outlook{}
	var known []outlook
	for r := range s.resources() {
		tilts := tiltsOf(s, bands, r)
		if tilts == nil {
			continue
		}
		known = append(known, lookAhead(bands, tilts, 0)) // The gauge stands for it.
		for ahead := s.shortestService() / 32; ahead < s.fillTime(); ahead *= growth {
			look := lookAhead(bands, tilts, ahead)
			rarity := look.rarity(bands)
			if rarity < leastRarity {
				break
			}
			if !slices.ContainsFunc(known, func(other outlook) bool { return look.correlation(other, bands) >= alike }) {
				known, chosen, depths = append(known, look), append(chosen, look), append(depths, rarity/typicalRarity)
			}
		}
	}
	return chosen, depths
}

// tiltsOf returns θs for each class, or nil if none uses the resource.
func tiltsOf(s *System, bands []band, resource int) []float64 {
	sizes := make([]float64, len(s.Classes))
	for c, class := range s.Classes {
		if class.load() > 0 && s.runs(c) {
			sizes[c] = float64(s.size(c)[resource])
		}
	}
	largest := slices.Max(sizes)
	if largest == 0 {
		return nil
	}
	tilts := make([]float64, len(sizes))
	solve(func(tilt float64) bool {
		for c, size := range sizes {
			tilts[c] = tilt * size / largest
		}
		return !(lookAhead(bands, tilts, 0).rarity(bands) < typicalRarity)
	})
	return tilts
}

func lookAhead(bands []band, tilts []float64, ahead float64) outlook {
	look := make(outlook, len(bands))
	for i, b := range bands {
		if b.jobs > 0 {
			look[i] = math.Log1p(b.staying(ahead) / b.staying(0) * math.Expm1(tilts[b.class]))
		}
	}
	return look
}

// staying is the share of the class's running jobs that are in the band, and stay for some time more.
func (b band) staying(more float64) float64 {
	return max(0, b.service.Tail(b.from+more)-b.service.Tail(b.to+more))
}

// rarity is the minus logarithm of the chance that all the bands are fuller by their factors.
func (o outlook) rarity(bands []band) (sum float64) {
	for i, b := range bands {
		sum += b.jobs * (math.Exp(o[i])*(o[i]-1) + 1)
	}
	return sum
}

// correlation is that of two scores, among states between those that each looks for.
func (o outlook) correlation(other outlook, bands []band) float64 {
	var both, first, second float64
	for i, b := range bands {
		jobs := b.jobs * math.Exp((o[i]+other[i])/2)
		both, first, second = both+jobs*o[i]*other[i], first+jobs*o[i]*o[i], second+jobs*other[i]*other[i]
	}
	return both / math.Sqrt(first*second)
}

// ageWithOlder is the age that this share of the running jobs have passed.
func ageWithOlder(service workloads.Distribution, share float64) float64 {
	return service.Mean() * solve(func(means float64) bool { return !(service.Tail(means*service.Mean()) > share) })
}

// solve returns the least positive number from which on a condition holds.
func solve(holds func(float64) bool) float64 {
	const halvings, largest = 20, 1e100
	low, high := 0.0, 1.0
	for high < largest && !holds(high) {
		low, high = high, 2*high
	}
	for range halvings {
		if middle := (low + high) / 2; holds(middle) {
			high = middle
		} else {
			low = middle
		}
	}
	return high
}
