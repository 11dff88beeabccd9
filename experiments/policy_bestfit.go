package experiments

// bestFit is [policies.BestFit], which has no settings.
type bestFit struct{}

func (bestFit) Name() string { return "best-fit" }
