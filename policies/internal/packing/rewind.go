package packing

import "github.com/losslab/losslab/policies/internal/saved"

// savedRoster holds the copies of a [Roster].
type savedRoster struct {
	links  saved.Slices[link]
	table  saved.Slices[member]
	sparse []saved.Slices[head] // of each server
}

// Save is as in [sim.Rewinder].
func (r *Roster) Save(slot int) {
	r.saved.links.Save(slot, r.links)
	r.saved.table.Save(slot, r.table)
	if r.saved.sparse == nil {
		r.saved.sparse = make([]saved.Slices[head], len(r.sparse))
	}
	for server, heads := range r.sparse {
		r.saved.sparse[server].Save(slot, heads)
	}
}

// Restore is as in [sim.Rewinder].
func (r *Roster) Restore(slot int) {
	r.saved.links.Restore(slot, &r.links)
	r.saved.table.Restore(slot, &r.table)
	for server := range r.sparse {
		r.saved.sparse[server].Restore(slot, &r.sparse[server])
	}
}

func (p *divisiblePacker) Save(slot int) {
	p.savedStretches.Save(slot, p.stretches)
	*p.savedFree.At(slot) = p.free
}

func (p *divisiblePacker) Restore(slot int) {
	p.savedStretches.Restore(slot, &p.stretches)
	p.free = p.savedFree[slot]
}

func (p *generalPacker) Save(slot int) {
	p.planner.Save(slot)
	p.savedHoles.Save(slot, p.holes)
	p.savedPending.Save(slot, p.pending)
}

func (p *generalPacker) Restore(slot int) {
	p.planner.Restore(slot)
	p.savedHoles.Restore(slot, &p.holes)
	p.savedPending.Restore(slot, &p.pending)
	p.version++ // The refusals were of another packing.
}

func (p *densePlanner) Save(slot int)    { p.saved.Save(slot, p.packed) }
func (p *densePlanner) Restore(slot int) { p.saved.Restore(slot, &p.packed) }

func (p *sparsePlanner) Save(slot int) {
	p.savedRuns.Save(slot, p.packed.runs)
	p.savedLoads.Save(slot, p.packed.loads)
}

func (p *sparsePlanner) Restore(slot int) {
	p.savedRuns.Restore(slot, &p.packed.runs)
	p.savedLoads.Restore(slot, &p.packed.loads)
}
