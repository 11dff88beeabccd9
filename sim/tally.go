package sim

// Tally is what happened in one stretch of a run. Every field is a count or
// an integral over time, so the tallies of adjacent stretches add up.
type Tally struct {
	// Time is the length of the stretch.
	Time float64
	// Classes holds the counts of each class.
	Classes []ClassTally
	// Used is the integral of the amount in use, for each resource.
	Used []float64
	// Full is the time during which no server had room for any kind of job.
	Full float64
	// Energy is the integral of the power drawn.
	Energy float64
	// Queue is the integral of the number of jobs waiting.
	Queue float64
	// Standby is the integral of the number of servers that were not active.
	Standby float64
	// Activations counts the times that standby servers were started.
	Activations int64
	// Activated and Deactivated count the servers switched each way.
	Activated, Deactivated int64
	// Migrations counts the moves of running jobs.
	Migrations int64
	// Servers is filled only under [Config.PerServer].
	Servers []ServerTally
}

// ClassTally counts the jobs of one class.
type ClassTally struct {
	Offered, Lost int64
	// Started counts the jobs that began service, at once or after a wait.
	Started int64
	// Wait is the total time that the started jobs had waited.
	Wait float64
	// Utility is the total that the started jobs earned.
	Utility float64
}

// ServerTally holds the integrals of one server.
type ServerTally struct {
	// Busy is the integral of the share in use, averaged over the resources
	// that the server has.
	Busy float64
	// Full is the time during which it had room for no kind of job.
	Full float64
	// Energy is the integral of the power that it drew.
	Energy float64
}
