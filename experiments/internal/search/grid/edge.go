package grid

import (
	"context"
	"slices"
)

// FollowEdge goes on from where a climb has stalled against a constraint. There
// every neighbour is worse or infeasible, although one more of this and three
// fewer of that would be better. So it walks along one axis, finds the best cell
// along another at each step, and starts again from whatever it gains.
func (g Grid) FollowEdge(ctx context.Context, terrain Terrain) error {
	for best := -1; best != terrain.Best(); {
		best = terrain.Best()
		for outer := range g {
			for inner := outer + 1; inner < len(g); inner++ {
				for _, direction := range []int{1, -1} {
					if !g[outer].Ordered || !g[inner].Ordered {
						continue
					}
					if err := g.follow(ctx, terrain, outer, inner, direction); err != nil {
						return err
					}
				}
			}
		}
	}
	return nil
}

// follow walks from the best cell to one end of the outer axis. An edge through
// whole numbers is jagged, so a step that loses says little of the next.
func (g Grid) follow(ctx context.Context, terrain Terrain, outer, inner, direction int) (err error) {
	at := terrain.Best()
	for walked := 0; err == nil; {
		stride := 1
		if walked >= closeBy {
			stride = walked
		}
		next := g.Move(at, outer, direction*stride)
		if next == at {
			break
		}
		at, err = g.BestAlong(ctx, terrain, next, inner)
		walked += stride
	}
	return err
}

// BestAlong climbs from a cell along one axis.
func (g Grid) BestAlong(ctx context.Context, terrain Terrain, cell, axis int) (int, error) {
	for step := 1; step > 0; {
		near := append(g.along(cell, axis, step), cell)
		if err := terrain.Visit(ctx, near); err != nil {
			return cell, err
		}
		if better := slices.MinFunc(near, terrain.Compare); better != cell {
			cell, step = better, 2*step
		} else {
			step /= 2
		}
	}
	return cell, nil
}
