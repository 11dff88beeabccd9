package catalog

import (
	"context"
	"slices"

	"github.com/losslab/losslab/analytic"
)

// productForm holds for one server, where a policy has nothing to choose.
// Under FFD it goes by the name that it has for more servers.
var productForm = lossModel{name: "product-form", exact: true, solve: func(ctx context.Context, s *lossSystem) (analytic.Outcome, error) {
	if _, packs := s.Policy.(ffd); packs || s.Servers() > 1 || s.isErlang() {
		return analytic.Outcome{}, &Skip{}
	}
	return s.traffic.ProductForm(ctx, s.onlyServer())
}}

func (s *lossSystem) onlyServer() analytic.Group {
	return s.fleet[slices.IndexFunc(s.fleet, func(g analytic.Group) bool { return g.Count > 0 })]
}
