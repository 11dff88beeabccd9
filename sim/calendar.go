package sim

// calendar holds the pending departures.
type calendar struct{ heap }

func (c *calendar) init() {}

func (c *calendar) due(t float64) bool { return len(c.heap) > 0 && c.heap[0].when <= timeBits(t) }

func (c *calendar) all(yield func(departure) bool) {
	for _, d := range c.heap {
		if !yield(d) {
			return
		}
	}
}
