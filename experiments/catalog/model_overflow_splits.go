package catalog

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/losslab/losslab/analytic"
	"github.com/losslab/losslab/experiments/scenario"
)

// overflowSplits gives the splits that `split: fixed-point` stands for: for
// each class, the probability of the left half at each inner node, in preorder.
// Classes may share a slice.
func overflowSplits(p *Problem) ([][]float64, error) {
	splits := make([][]float64, len(p.Classes))
	trees := make([]analytic.OverflowTree, len(p.Classes))
	for k, class := range p.Classes {
		trees[k] = classTree(p, class)
		like := slices.IndexFunc(trees[:k], func(t analytic.OverflowTree) bool {
			return t.Load == trees[k].Load && slices.Equal(t.Groups, trees[k].Groups)
		})
		if like >= 0 {
			splits[k] = splits[like]
			continue
		}
		solution, err := trees[k].Solve(context.Background())
		if err != nil {
			return nil, fmt.Errorf("the fixed-point split for class %q: %w", class.Name, err)
		}
		splits[k] = solution.Splits
	}
	return splits, nil
}

// fixedSplits is [overflowSplits] for any setting of the split, and nil for the
// one that follows the servers' state.
func fixedSplits(p *Problem, policy mutualOverflow) ([][]float64, error) {
	switch policy.Split.Word {
	case splitLeastLoaded:
		return nil, nil
	case splitFixedPoint:
		return overflowSplits(p)
	}
	everyNode := slices.Repeat([]float64{policy.Split.Number}, p.Servers()-1)
	return slices.Repeat([][]float64{everyNode}, len(p.Classes)), nil
}

// classTree is the servers as one class sees them: slots of its own size, under
// the mean load that all classes put on its scarcest resource. For jobs of one
// size, or a class whose resources are its own, that is the system itself.
func classTree(p *Problem, class scenario.Class) analytic.OverflowTree {
	tree := analytic.OverflowTree{Groups: slotGroups(p, class.Size), Adaptive: true}
	fewest, active := math.Inf(1), activeClasses(p)
	for r, need := range class.Size {
		if need == 0 {
			continue
		}
		var slots, load float64
		for _, group := range p.Groups {
			slots += float64(group.Count) * float64(group.Capacity[r]/need)
		}
		for _, k := range active {
			load += p.Classes[k].OfferedLoad() * (float64(p.Classes[k].Size[r]) / float64(need))
		}
		if slots < fewest {
			fewest, tree.Load = slots, load
		}
	}
	return tree
}
