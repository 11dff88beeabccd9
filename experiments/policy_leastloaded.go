package experiments

// leastLoaded is [policies.LeastLoaded], which has no settings.
type leastLoaded struct{}

func (leastLoaded) Name() string { return "least-loaded" }
