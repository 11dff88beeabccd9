package experiments

// ffd is [policies.FFD], which has no settings.
type ffd struct{}

func (ffd) Name() string { return "ffd" }
