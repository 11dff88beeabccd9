package catalog

import (
	"context"
	"errors"
	"slices"

	"github.com/losslab/losslab/analytic"
	"github.com/losslab/losslab/experiments/scenario"
)

var ffdProductForm = lossModel{name: "ffd-product-form", exact: true, solve: func(ctx context.Context, s *lossSystem) (analytic.Outcome, error) {
	// Beside Erlang B, all that it adds is where the jobs are.
	erlang := s.isErlang()
	placesMatter := s.PerServer || slices.ContainsFunc(s.Groups, func(g scenario.Group) bool { return g.Power != nil })
	if erlang && (s.Servers() == 1 || !placesMatter) {
		return analytic.Outcome{}, &Skip{}
	}
	if s.Servers() == 1 {
		return s.traffic.ProductForm(ctx, s.onlyServer())
	}
	outcome, exact, err := s.traffic.FFD(ctx, s.fleet, s.PerServer)
	if erlang && errors.Is(err, analytic.ErrTooLarge) {
		return outcome, &Skip{}
	}
	if !exact {
		s.doubt = "it is not exact here, because some mix of jobs packs and no longer does when one of them leaves"
	}
	return outcome, err
}}
