package experiments

// firstFit is [policies.FirstFit], which has no settings.
type firstFit struct{}

func (firstFit) Name() string { return "first-fit" }
