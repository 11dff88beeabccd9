package catalog

import (
	"context"
	"errors"

	"github.com/losslab/losslab/analytic"
)

// erlangB holds for any policy that loses a job only when no server has room.
var erlangB = lossModel{name: "erlang-b", exact: true, solve: func(ctx context.Context, s *lossSystem) (analytic.Outcome, error) {
	outcome, err := s.traffic.Erlang(s.fleet)
	if errors.Is(err, analytic.ErrNotApplicable) {
		return outcome, &Skip{Reason: "it needs the jobs that share a resource to have one size"}
	}
	if err != nil {
		return outcome, err
	}
	if s.Servers() == 1 {
		// This adds the power, if that is within the budget.
		if whole, err := s.traffic.ProductForm(ctx, s.onlyServer()); !errors.Is(err, analytic.ErrTooLarge) {
			return whole, err
		}
	}
	if _, inOrder := s.Policy.(firstFit); inOrder && s.PerServer {
		outcome.Servers, err = s.traffic.OrderedHunt(s.fleet)
	}
	return outcome, err
}}
