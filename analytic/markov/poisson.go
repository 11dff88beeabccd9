package markov

import "math"

// poisson holds the part of a Poisson distribution that is above floor.
type poisson struct {
	first int
	// From first on: the probability of each count, and of a higher one.
	exactly, above []float64
}

// newPoisson works outwards from the mode, so that nothing underflows. If every
// likely count is past limit, it only notes that.
func newPoisson(mean float64, limit int) poisson {
	// Forty standard deviations below the mean, the probability is under floor.
	if math.IsInf(mean, 1) || mean-40*math.Sqrt(mean) > float64(limit) {
		return poisson{first: math.MaxInt}
	}
	p := poisson{first: int(mean)}
	weight := 1.0
	for ; p.first > 0 && weight > floor; p.first-- {
		weight *= float64(p.first) / mean
	}
	for count := p.first; weight > floor || count <= int(mean)+1; count++ {
		p.exactly = append(p.exactly, weight)
		weight *= mean / float64(count+1)
	}
	normalize(p.exactly)
	p.above = make([]float64, len(p.exactly))
	for k := len(p.above) - 2; k >= 0; k-- {
		p.above[k] = p.above[k+1] + p.exactly[k+1]
	}
	return p
}

// at gives the probability of a count, and that of a higher one.
func (p poisson) at(count int) (exactly, above float64) {
	if count < p.first {
		return 0, 1
	}
	return p.exactly[count-p.first], p.above[count-p.first]
}
