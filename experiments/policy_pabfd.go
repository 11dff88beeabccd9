package experiments

// pabfd holds the settings of [policies.PABFD].
type pabfd struct {
	Interval *float64 `key:"interval" min:"0" doc:"The time between repackings. By default it is the mean service time."`
}

func (pabfd) Name() string { return "pabfd" }
