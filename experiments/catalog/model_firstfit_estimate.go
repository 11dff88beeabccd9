package catalog

import (
	"context"

	"github.com/losslab/losslab/analytic"
)

var firstFitEstimate = lossModel{name: "first-fit-estimate", solve: func(ctx context.Context, s *lossSystem) (analytic.Outcome, error) {
	if s.isErlang() {
		return analytic.Outcome{}, &Skip{}
	}
	return s.traffic.FirstFitEstimate(ctx, s.fleet)
}}
