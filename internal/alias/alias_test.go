package alias

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestEvenlySpacedBitsGiveEachWeightItsShare(t *testing.T) {
	const steps = 1 << 14
	random := rand.New(rand.NewPCG(1, 2))
	for range 100 {
		weights := []float64{math.MaxFloat64}
		for range random.IntN(9) {
			weights = append(weights, float64(random.IntN(2))*random.Float64()*math.MaxFloat64)
		}
		table, counts := New(weights), make([]float64, len(weights))
		for step := range uint64(steps) {
			counts[table.Pick(step<<50)]++
		}
		for i, share := range Shares(weights) {
			if math.Abs(counts[i]-share*steps) > float64(2*len(weights)) || share == 0 && counts[i] > 0 {
				t.Fatalf("weights %v: outcome %d came %g times in %d", weights, i, counts[i], steps)
			}
		}
	}
}
