package experiments

// shiftedN holds the settings of [policies.ShiftedN].
type shiftedN struct {
	AlwaysOn int `key:"always_on" min:"0" required:"true" doc:"L, the number of servers that never stop."`
	// Threshold is 0 where it was left out, as it may be if no server ever stops.
	Threshold int `key:"threshold" min:"1" max:"100000000" doc:"N, the number of jobs present at which the other servers start. It is not needed if all servers are always on."`
	Buffer    int `key:"buffer" min:"0" max:"100000000" doc:"K - M, the number of jobs that may wait when all servers are on."`
}

func (shiftedN) Name() string { return "shifted-n" }
