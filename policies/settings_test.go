package policies_test

import (
	"math"
	"strings"
	"testing"

	"github.com/losslab/losslab/policies"
)

func TestBadSettingsAreRefused(t *testing.T) {
	for _, test := range []struct {
		policy maker
		want   string
	}{
		{policies.Dedicated{Servers: []int{2, 2}}.New, "cannot divide 3 servers"},
		{policies.Dedicated{Servers: []int{-1, 2}}.New, "cannot divide 3 servers"},
		{policies.Dedicated{Servers: []int{3}}.New, "for 2 classes"},
		{policies.Random{Weights: []float64{1}}.New, "1 weights for 3 servers"},
		{policies.Random{Weights: []float64{1, math.NaN(), 1}}.New, "not finite"},
		{policies.Random{Weights: []float64{0, 0, 0}}.New, "every weight is 0"},
		{policies.PowerOfD{}.New, "at least 1"},
		{policies.PABFD{}.New, "must be positive"},
		{policies.MutualOverflow{Splits: [][]float64{{0.5}}}.New, "for 2 classes"},
		{policies.MutualOverflow{Splits: [][]float64{{0.5}, {1, 1, 1}}}.New, "3 splits for 2 inner nodes"},
		{policies.MutualOverflow{Splits: [][]float64{{0.5}, {1.5}}}.New, "not a probability"},
		{policies.ShiftedN{AlwaysOn: 4, Threshold: 5}.New, "does not suit 3 servers"},
		{policies.ShiftedN{AlwaysOn: 1}.New, "does not suit 3 servers"},
		{policies.Nearest{}.New, "for 2 classes"},
		{policies.Utility{Classes: []policies.Reach{{}, {Latency: []float64{1}}}}.New, "1 latencies for 3 servers"},
	} {
		if _, err := newSystem(fleet(3, 4, 1, 2), test.policy); err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("got the error %v, want %q", err, test.want)
		}
	}
}
