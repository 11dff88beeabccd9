package experiments

// utility is [policies.Utility], which has no settings.
type utility struct{}

func (utility) Name() string { return "utility" }
