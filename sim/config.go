package sim

// Config describes one replication of one system.
type Config struct {
	// Groups are the servers, numbered through the groups in order.
	Groups []Group
	// Kinds are the classes and sizes that the source's jobs refer to.
	Kinds Kinds
	// Source yields the jobs.
	Source Source
	// Policy makes the policy for these servers.
	Policy func(*Servers) Policy
	// Streams gives the policy its random numbers, through [Servers.Random].
	Streams Streams
	// Utility, if set, is what a job of a class earns by starting on a server.
	Utility func(class, server int) float64
	// PerServer asks for [Tally.Servers].
	PerServer bool
}

// Group is a number of like servers.
type Group struct {
	Count int
	// Capacity holds the amount of each resource, in the unit of the sizes.
	Capacity []int64
	// Power, if set, is the power that one server draws.
	Power *Power
}

// Power gives a server's draw from its use of the first resource. An empty
// server draws nothing.
type Power struct {
	// A server with jobs draws Idle + PerUnit*used, unless Curve is set.
	Idle, PerUnit float64
	// Curve holds the draw at evenly spaced utilisations from 0 to 1, and
	// is linear in between.
	Curve []float64
}

// Streams names the random streams of one replication. A stream depends on
// these fields and on its purpose, and on nothing else.
type Streams struct {
	Seed        uint64
	Replication int
}
