package trace

import (
	"cmp"
	"math"
	"slices"

	"github.com/losslab/losslab/sim"
)

// maxFitted is the most classes that splitting by size may lead to.
const maxFitted = 16

// grouping gathers the kinds of a replay into classes.
type grouping struct {
	*Trace
	room []int64
	// jobs and time hold each kind's share of the jobs and of their time.
	jobs, time []float64
}

type sizeGroup struct {
	kinds       []int32
	least, most []int64
	// spread is the weighted sum of squares along the resource where it is
	// greatest, and middle is the weighted mean there.
	spread, middle float64
	resource       int
}

func (t *Trace) size(kind int32) []int64 {
	return t.Kinds.Sizes[int(kind)*len(t.Decimals):][:len(t.Decimals)]
}

func fits(size, room []int64) bool {
	for resource, amount := range size {
		if amount > room[resource] {
			return false
		}
	}
	return true
}

// timeSeen is how long a job is known to have run.
func (r *Replay) timeSeen(job sim.Job) float64 { return min(job.End, r.trace.End) - job.Arrival }

// groupBySize returns classes that have only their sizes set, and the class of
// each kind. It keeps cutting the group whose sizes spread most, at their mean.
func (r *Replay) groupBySize(room []int64) (classes []Class, classOf []int32) {
	g := r.weighKinds(room)
	groups := g.byClass()
	for len(groups) < maxFitted {
		widest := 0
		for i, group := range groups {
			if group.spread > groups[widest].spread {
				widest = i
			}
		}
		if groups[widest].spread == 0 {
			break
		}
		below, above := g.cut(groups[widest])
		groups = slices.Replace(groups, widest, widest+1, below, above)
	}
	slices.SortStableFunc(groups, func(a, b sizeGroup) int {
		return cmp.Or(cmp.Compare(g.Kinds.Class[a.kinds[0]], g.Kinds.Class[b.kinds[0]]), slices.Compare(a.least, b.least))
	})
	classOf = make([]int32, len(g.jobs))
	for class, group := range groups {
		for _, kind := range group.kinds {
			classOf[kind] = int32(class)
		}
		classes = append(classes, Class{Of: int(g.Kinds.Class[group.kinds[0]]), Size: g.typical(group), Least: group.least, Most: group.most})
	}
	return classes, classOf
}

func (r *Replay) weighKinds(room []int64) grouping {
	kinds := len(r.trace.Kinds.Class)
	g := grouping{r.trace, room, make([]float64, kinds), make([]float64, kinds)}
	total := 0.0
	for _, job := range r.offered {
		total += r.timeSeen(job)
	}
	for _, job := range r.offered {
		g.jobs[job.Kind] += 1 / float64(r.Offered)
		if total > 0 {
			g.time[job.Kind] += r.timeSeen(job) / total
		}
	}
	return g
}

// byClass makes a group of each class's jobs that fit, and one of the others.
func (g grouping) byClass() []sizeGroup {
	kinds := make([][]int32, 2*len(g.Classes))
	for kind, class := range g.Kinds.Class {
		index := 2 * class
		if !fits(g.size(int32(kind)), g.room) && len(kinds) <= maxClasses {
			index++
		}
		if g.jobs[kind] > 0 {
			kinds[index] = append(kinds[index], int32(kind))
		}
	}
	var groups []sizeGroup
	for _, members := range kinds {
		if members != nil {
			groups = append(groups, g.measure(members))
		}
	}
	return groups
}

// measure weighs a kind by both its jobs and their time: the first count in
// the blocking, and the second fills the servers.
func (g grouping) measure(kinds []int32) sizeGroup {
	group := sizeGroup{kinds: kinds, least: slices.Clone(g.size(kinds[0])), most: slices.Clone(g.size(kinds[0]))}
	for resource, room := range g.room {
		var weights, mean, squares float64
		for _, kind := range kinds {
			amount, weight := g.size(kind)[resource], g.jobs[kind]+g.time[kind]
			group.least[resource], group.most[resource] = min(group.least[resource], amount), max(group.most[resource], amount)
			weights += weight
			step := float64(amount) - mean
			mean += step * weight / weights
			squares += weight * step * (float64(amount) - mean)
		}
		scale := float64(max(room, group.most[resource], 1))
		if spread := squares / (scale * scale); spread > group.spread && group.least[resource] < group.most[resource] {
			group.spread, group.middle, group.resource = spread, mean, resource
		}
	}
	if !fits(g.size(kinds[0]), g.room) {
		group.spread *= 1e-9 // all of these are lost, so they get only the classes left over
	}
	return group
}

func (g grouping) cut(group sizeGroup) (below, above sizeGroup) {
	r, kinds := group.resource, group.kinds
	limit := max(group.least[r], min(int64(group.middle), group.most[r]-1))
	n := 0
	for i, kind := range kinds {
		if g.size(kind)[r] <= limit {
			kinds[n], kinds[i] = kinds[i], kinds[n]
			n++
		}
	}
	return g.measure(kinds[:n]), g.measure(kinds[n:])
}

// typical returns the mean size over the group's running time, to three digits.
func (g grouping) typical(group sizeGroup) []int64 {
	size := make([]int64, len(g.room))
	for resource := range size {
		var sum, weights float64
		for _, kind := range group.kinds {
			weight := g.time[kind] + 1e-12*g.jobs[kind] // the jobs decide if none took any time
			sum, weights = sum+weight*float64(g.size(kind)[resource]), weights+weight
		}
		step := math.Pow10(max(0, int(math.Log10(max(sum/weights, 1)))-2))
		size[resource] = group.most[resource]
		if rounded := math.Round(sum/weights/step) * step; rounded < float64(size[resource]) {
			size[resource] = max(group.least[resource], int64(rounded))
		}
	}
	// Jobs that are too large in different resources may have a mean that is not.
	if fits(size, g.room) && !fits(g.size(group.kinds[0]), g.room) {
		return group.most
	}
	return size
}
