package experiments

// throttled is [policies.Throttled], which has no settings.
type throttled struct{}

func (throttled) Name() string { return "throttled" }
