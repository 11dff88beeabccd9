package catalog

import (
	"context"

	"github.com/losslab/losslab/analytic"
)

var erlangFixedPoint = lossModel{name: "erlang-fixed-point", solve: func(ctx context.Context, s *lossSystem) (analytic.Outcome, error) {
	if len(s.Resources) == 1 || s.isErlang() {
		return analytic.Outcome{}, &Skip{}
	}
	return s.traffic.ErlangFixedPoint(ctx, s.fleet)
}}
