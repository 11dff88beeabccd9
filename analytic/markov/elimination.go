package markov

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
)

// band is the room in which a chain is solved directly, by the elimination of
// Grassmann, Taksar and Heyman. It never subtracts, so stiffness costs it no
// accuracy. It takes states*width*width steps, where width is the longest jump
// in state number.
type band struct {
	states, width int
	rates         []float64
}

// bandOf measures a chain's band, and allocates nothing.
func bandOf(b *balance) band {
	width := 0
	for i := range b.states() {
		from, _ := b.entries(i)
		for _, source := range from {
			width = max(width, int(source)-i, i-int(source))
		}
	}
	return band{states: b.states(), width: width}
}

// work is about the number of multiplications that solve takes.
func (m *band) work() float64 {
	width := float64(m.width)
	return (float64(m.states) - 2*width/3) * width * width
}

// row holds the rates out of state i, indexed by the state they lead to. Only
// the entries within the band are its own.
func (m *band) row(i int) []float64 { return m.rates[2*m.width*i+m.width:] }

// solve writes the stationary distribution to x.
func (m *band) solve(ctx context.Context, b *balance, x []float64) error {
	if m.rates == nil {
		m.rates = make([]float64, m.states*(2*m.width+1))
	}
	clear(m.rates)
	for i := range m.states {
		from, rate := b.entries(i)
		for e, source := range from {
			m.row(int(source))[i] += rate[e]
		}
	}
	for k := m.states - 1; k > 0; k-- {
		if k%256 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		m.eliminate(k)
	}
	m.substitute(x)
	return nil
}

// eliminate reroutes every transition into state k to where k leads next, among
// the states below it. It leaves k's rate to those states on the diagonal.
func (m *band) eliminate(k int) {
	lo := max(0, k-m.width)
	down := m.row(k)[lo:k]
	total := floored(floats.Sum(down))
	m.row(k)[k] = total
	for j := range down {
		down[j] /= total
	}
	for i := lo; i < k; i++ {
		if row := m.row(i); row[k] > 0 {
			floats.AddScaled(row[lo:k], row[k], down)
		}
	}
}

// substitute puts the states back one by one. Each weight has a binary exponent
// of its own, since they may span far more than a float64 does.
func (m *band) substitute(x []float64) {
	exponent := make([]int, m.states)
	x[0] = 1
	highest := 0
	for k := 1; k < m.states; k++ {
		lo := max(0, k-m.width)
		top := math.MinInt32
		for i := lo; i < k; i++ {
			if m.row(i)[k] > 0 {
				top = max(top, exponent[i])
			}
		}
		flow := 0.0
		for i := lo; i < k; i++ {
			if rate := m.row(i)[k]; rate > 0 {
				flow += math.Ldexp(x[i]*rate, exponent[i]-top)
			}
		}
		x[k], exponent[k] = math.Frexp(flow / m.row(k)[k])
		exponent[k] += top
		highest = max(highest, exponent[k])
	}
	for k := range x {
		x[k] = math.Ldexp(x[k], exponent[k]-highest)
	}
	normalize(x)
}
