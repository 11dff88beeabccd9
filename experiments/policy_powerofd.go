package experiments

// powerOfD holds the settings of [policies.PowerOfD].
type powerOfD struct {
	D int `key:"d" min:"1" doc:"The number of different servers drawn for each job."`
}

func (powerOfD) Name() string { return "power-of-d" }
