package catalog

import (
	"context"

	"github.com/losslab/losslab/analytic"
)

var unitResource = lossModel{name: "unit-resource", solve: func(_ context.Context, s *lossSystem) (analytic.Outcome, error) {
	if len(s.Resources) > 1 || s.isErlang() {
		return analytic.Outcome{}, &Skip{}
	}
	return s.traffic.UnitResource(s.fleet)
}}
