package experiments

// random holds the settings of [policies.Random].
type random struct {
	// Weights is empty, or has one entry for each server once it is resolved.
	Weights     []float64 `key:"weights" min:"0" doc:"One weight for each server, or for each group's servers. A server is drawn in proportion to its weight. By default all are equal."`
	MaxBlocking *float64  `key:"max_blocking" min:"0" max:"1" doc:"Spread the jobs evenly over the fewest servers that lose no more than this share."`
}

func (random) Name() string { return "random" }
