package sim

// usage integrates the number of running jobs of each kind. Counting jobs, not
// amounts, makes an event cost the same for any number of resources, and no
// total of amounts can overflow.
type usage struct {
	kinds []kindUsage
	// seen lists the kinds that have run in this stretch, which for a trace
	// may be few of many.
	seen []int32
}

type kindUsage struct {
	jobs level
	seen bool
}

func newUsage(s *Servers) usage {
	return usage{kinds: make([]kindUsage, s.Kinds()), seen: make([]int32, 0, s.Kinds())}
}

func (u *usage) start(now float64, kind int32) {
	k := &u.kinds[kind]
	k.jobs.add(now, 1)
	if !k.seen {
		k.seen, u.seen = true, append(u.seen, kind)
	}
}

func (u *usage) finish(now float64, kind int32) { u.kinds[kind].jobs.add(now, -1) }

// cut returns the integral of the amount in use since the last cut.
func (u *usage) cut(now float64, s *Servers) []float64 {
	used := make([]float64, s.resources)
	still := u.seen[:0]
	for _, kind := range u.seen {
		k := &u.kinds[kind]
		area := k.jobs.cut(now)
		for r, need := range s.Size(kind) {
			used[r] += area * float64(need)
		}
		if k.seen = k.jobs.value > 0; k.seen {
			still = append(still, kind)
		}
	}
	u.seen = still
	return used
}
