package analytic

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync"
)

// kaufmanRoberts is the recursion j q(j) = Σ a_k b_k q(j - b_k) for the weight
// q(j) of j units in use, where class k has load a_k and size b_k. The weights
// do not depend on the capacity, so one table serves them all and grows as it
// is asked for more.
type kaufmanRoberts struct {
	// terms has one entry for each size, the largest first.
	terms []sizeTerm
	// reach is the number of units past which every probability underflows.
	reach float64

	mu    sync.Mutex
	known weightTable
}

type sizeTerm struct {
	size int
	// demand is load × size.
	demand float64
}

// weightTable holds the weights of 0, 1, 2, ... units in use. Entries are never
// changed, so a copy can be read while the original grows.
type weightTable struct {
	// unit is the common factor of the sizes.
	unit int64
	// weights[j] is q(j), and totals[j] is q(0) + ... + q(j). Both have been
	// divided scales[j] times by 2^scaleBits, which keeps the total at 1 or more.
	weights, totals []float64
	scales          []int32
}

// scaleBits leaves room for one more step at the greatest load.
const scaleBits = 500

// recursion returns the recursion for a part with one resource. That of the
// whole traffic is kept.
func (t *Traffic) recursion(p part) *kaufmanRoberts {
	if len(p.classes) < len(t.classes) {
		return t.newRecursion(p)
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.tables == nil {
		t.tables = make([]*kaufmanRoberts, t.resources())
	}
	r := p.resources[0]
	if t.tables[r] == nil {
		t.tables[r] = t.newRecursion(p)
	}
	return t.tables[r]
}

func (t *Traffic) newRecursion(p part) *kaufmanRoberts {
	r, unit := p.resources[0], int64(0)
	for _, k := range p.classes {
		unit = gcd(unit, t.classes[k].Size[r])
	}
	terms := make([]sizeTerm, 0, len(p.classes))
	var mean, variance float64
	for _, k := range p.classes {
		size := int(t.classes[k].Size[r] / unit)
		demand := t.classes[k].Load * float64(size)
		mean, variance = mean+demand, variance+demand*float64(size)
		at, found := slices.BinarySearchFunc(terms, size, func(term sizeTerm, size int) int { return cmp.Compare(size, term.size) })
		if !found {
			terms = slices.Insert(terms, at, sizeTerm{size: size})
		}
		terms[at].demand += demand
	}
	// By Bernstein's inequality, unlimited capacity is used past the reach with
	// a probability below exp(-tail).
	const tail = 740
	reach := mean + math.Sqrt(2*tail*variance) + 2*tail*float64(terms[0].size)/3
	return &kaufmanRoberts{terms: terms, reach: math.Ceil(reach), known: weightTable{unit: unit}}
}

// entries is the length of the table for a capacity.
func (kr *kaufmanRoberts) entries(capacity int64) float64 {
	return min(float64(capacity/kr.known.unit), kr.reach) + 1
}

// table returns the weights up to a capacity.
func (kr *kaufmanRoberts) table(ctx context.Context, capacity int64, b *budget) (weightTable, error) {
	entries := kr.entries(capacity)
	if entries > entriesPerState*float64(b.states) {
		return weightTable{}, fmt.Errorf("%w: its table of %.0f entries counts as %.0f states", ErrTooLarge, entries, math.Ceil(entries/entriesPerState))
	}
	if err := b.spend(entries * float64(len(kr.terms))); err != nil {
		return weightTable{}, err
	}
	length := int(entries)
	kr.mu.Lock()
	defer kr.mu.Unlock()
	w := &kr.known
	if more := length - len(w.weights); more > 0 {
		w.weights, w.totals, w.scales = slices.Grow(w.weights, more), slices.Grow(w.totals, more), slices.Grow(w.scales, more)
	}
	for len(w.weights) < length {
		if err := ctx.Err(); err != nil {
			return weightTable{}, err
		}
		w.extend(kr.terms, min(length, len(w.weights)+cancelEvery))
	}
	return weightTable{w.unit, w.weights[:length], w.totals[:length], w.scales[:length]}, nil
}

// extend carries the recursion on to a length within the slices' capacity.
func (w *weightTable) extend(terms []sizeTerm, length int) {
	from := len(w.weights)
	w.weights, w.totals, w.scales = w.weights[:length], w.totals[:length], w.scales[:length]
	weights, totals, scales := w.weights, w.totals, w.scales
	if from == 0 {
		weights[0], totals[0], from = 1, 1, 1
	}
	weight, total, scale, largest := weights[from-1], totals[from-1], scales[from-1], terms[0].size
	// A step waits for the one before only through size 1, so that term is added
	// last and from a register. See BenchmarkKaufmanRoberts.
	unitDemand := 0.0
	if last := len(terms) - 1; terms[last].size == 1 {
		unitDemand, terms = terms[last].demand, terms[:last]
	}
	for j := from; j < length; j++ {
		sum := 0.0
		if j >= largest && scales[j-largest] == scale {
			for _, term := range terms {
				sum += term.demand * weights[j-term.size]
			}
		} else {
			for _, term := range terms {
				if i := j - term.size; i >= 0 {
					sum += term.demand * rescaled(weights[i], scale-scales[i])
				}
			}
		}
		inverse := 1 / float64(j)
		weight = sum*inverse + unitDemand*inverse*weight
		if weight < negligible {
			weight = 0
		}
		if total += weight; total > 1<<scaleBits {
			weight, total, scale = weight/(1<<scaleBits), total/(1<<scaleBits), scale+1
		}
		weights[j], totals[j], scales[j] = weight, total, scale
	}
}

// rescaled divides a weight so many more times by 2^scaleBits.
func rescaled(weight float64, times int32) float64 {
	for ; times > 0 && weight != 0; times-- {
		weight /= 1 << scaleBits
	}
	return weight
}

// readTable adds a part to an outcome, from its table for a capacity.
func (t *Traffic) readTable(w weightTable, p part, capacity int64, wantLevels bool, outcome *Outcome) []level {
	top := len(w.weights) - 1
	scale, full := w.scales[top], 1.0
	for _, k := range p.classes {
		// The class is admitted with up to so many units in use.
		limit := int(min((capacity-t.classes[k].Size[p.resources[0]])/w.unit, int64(top)))
		// The tail is summed, since a difference of totals would lose a small one.
		lost := 0.0
		for j := top; j > limit; j-- {
			lost += rescaled(w.weights[j], scale-w.scales[j])
		}
		outcome.set(k, lost, rescaled(w.totals[limit], scale-w.scales[limit]))
		full = min(full, outcome.Blocking[k])
	}
	outcome.Full.Value *= full
	if !wantLevels {
		return nil
	}
	var levels []level
	for j := top; j > 0 && rescaled(w.totals[j], scale-w.scales[j]) > 0; j-- {
		if weight := rescaled(w.weights[j], scale-w.scales[j]); weight > 0 {
			levels = append(levels, level{int64(j) * w.unit, weight / w.totals[top]})
		}
	}
	slices.Reverse(levels)
	return levels
}
