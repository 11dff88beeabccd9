package sim

// SetMaxPresent lowers the limit on the jobs present, so a test can reach it.
func (y *System) SetMaxPresent(n int) { y.maxPresent, y.arrivals.maxStalled = n, n }
