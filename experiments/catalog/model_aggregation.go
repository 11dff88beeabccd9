package catalog

import (
	"context"

	"github.com/losslab/losslab/analytic"
)

var aggregation = lossModel{name: "aggregation", solve: func(_ context.Context, s *lossSystem) (analytic.Outcome, error) {
	if s.isErlang() {
		return analytic.Outcome{}, &Skip{}
	}
	rates := make([]float64, len(s.kept))
	for i, k := range s.kept {
		rates[i] = s.Classes[k].Arrivals.Rate
	}
	return s.traffic.Aggregation(s.fleet, rates)
}}
