package estimate

const (
	// MostGrowth bounds one step towards a precision, since a short run says little of what a long one needs.
	MostGrowth = 4.0
	// MostRegrowth does so once a step should have been the last. A run that then seems far
	// off has as a rule had its batches merged for a correlation that was chance.
	MostRegrowth = 2.0
	// reserve makes it likely that a step reaches the precision. A run that crept up
	// on it would stop at the first variance that was low by chance.
	reserve = 1.1
)

// Growth is how many times as long to make a run that seems too short by some factor, and
// whether that should be the last step. Any other stops well short, where luck seldom ends a run.
func Growth(shortfall, most float64) (factor float64, last bool) {
	needed := reserve * shortfall
	if needed <= most {
		return needed, true
	}
	return min(max(needed/2, MostRegrowth), most), false
}
