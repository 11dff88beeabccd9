package experiments

// nearest is [policies.Nearest], which has no settings.
type nearest struct{}

func (nearest) Name() string { return "nearest" }
