package catalog

import (
	"context"

	"github.com/losslab/losslab/analytic"
)

var pooled = lossModel{name: "pooled", solve: func(ctx context.Context, s *lossSystem) (analytic.Outcome, error) {
	if _, packs := s.Policy.(ffd); s.isErlang() || packs && s.traffic.PacksSolid(s.fleet) {
		return analytic.Outcome{}, &Skip{}
	}
	return s.traffic.Pooled(ctx, s.fleet)
}}
