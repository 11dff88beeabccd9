// Package scenario reads the scenario file format: it parses and validates a
// file, and expands its sweep into points.
package scenario

import "time"

// Scenario is one point of a sweep, valid and with every default filled in.
// Points may share slices, so treat it as read-only.
type Scenario struct {
	Name string `fingerprint:"-"`
	// TimeUnit is the unit of every time, rate and price here, and of the
	// results. It is 0 if the file leaves its unit unsaid.
	TimeUnit time.Duration
	// Resources are in the order that the first capacity lists them. Plain
	// numbers make one resource with no name.
	Resources []Resource
	Groups    []Group
	// Classes is empty when Trace is set.
	Classes []Class
	Trace   *Trace
	// Load is already multiplied into the rates of Classes. A trace is
	// scaled by it when it is replayed.
	Load   float64
	Policy Policy
	// Queue is nil where a job that finds no room is lost.
	Queue    *Queue
	Costs    Costs
	Run      Run
	Analytic Analytic
}

// Resource is one thing that servers have and jobs use.
type Resource struct {
	Name string
	// Decimals is the unit of its amounts: an amount of n is n/10^Decimals
	// in the user's terms.
	Decimals int
}

// Group is a number of like servers.
type Group struct {
	Count int
	// CountOmitted says that the file gave no count.
	CountOmitted bool `fingerprint:"-"`
	// Capacity holds the amount of each resource.
	Capacity []int64
	Power    *Power
	// Cost, if set, is the price of one server in place of [Costs.Server].
	Cost *float64
}

// Power is a server's draw against its use of the first resource.
type Power struct {
	// PerUnit is for one unit in the user's terms, not for 10^-Decimals of it.
	Idle, PerUnit float64
	// Curve, if set, holds the draw at evenly spaced utilisations from 0 to 1.
	Curve []float64
	// Empty is the draw without jobs. It is no more than any draw with jobs.
	Empty float64
}

// Class is a stream of like jobs.
type Class struct {
	Name string
	// Size holds the amount of each resource.
	Size     []int64
	Arrivals Arrivals
	Service  Distribution
	Revenue  float64
	// Latency is empty, or has one entry for each server.
	Latency []float64
	Utility *Utility
	// Patience, if set, is how long a job waits before it gives up.
	Patience *Distribution
	// Reserve, if set, is what the whole fleet must still have free once a job has started.
	Reserve []int64
}

// OfferedLoad is the class's load in erlangs.
func (c *Class) OfferedLoad() float64 { return c.Arrivals.Rate * c.Service.Mean }

// Arrivals is a renewal process, or a Poisson process whose rate goes in frames.
type Arrivals struct {
	// Rate is the long-run mean rate of jobs, also with frames and batches. It may be zero.
	Rate float64
	// Gaps is the shape of the times between arrivals, scaled to a mean of 1.
	Gaps   Distribution
	Frames []Frame
	// Batch is nil if jobs come one at a time. Otherwise Gaps lie between the
	// batches, and the rates of Frames are still those of jobs.
	Batch *Batch
}

// Poisson reports whether the jobs arrive one at a time, as a Poisson process with a constant rate.
func (a Arrivals) Poisson() bool {
	return len(a.Frames) == 0 && a.Gaps.Family == Exponential && a.Batch == nil
}

// Frame is a stretch of time with its own arrival rate.
type Frame struct{ Rate, Length float64 }

// Family names a kind of distribution.
type Family string

// The families, with the fields of [Distribution] that each one reads.
const (
	Exponential      Family = "exponential"
	Uniform          Family = "uniform" // Min and Max
	Deterministic    Family = "deterministic"
	Lognormal        Family = "lognormal"        // CV
	Gamma            Family = "gamma"            // CV
	Hyperexponential Family = "hyperexponential" // CV; two phases with balanced means
	Pareto           Family = "pareto"           // Shape
	Empirical        Family = "empirical"        // Values and Weights
)

// Distribution is the distribution of a length of time.
type Distribution struct {
	Family Family
	// Mean is set for every family.
	Mean     float64
	Min, Max float64
	CV       float64
	Shape    float64
	// Values are drawn in proportion to Weights, which is as long.
	Values, Weights []float64
}

// Utility turns a latency into a satisfaction: 1/Priority up to Best, falling
// in a line to 0 at Worst. Past Worst a server is out of reach.
type Utility struct{ Best, Worst, Priority float64 }

// Policy is a placement policy's settings: a struct whose fields carry a
// `key` tag.
type Policy interface {
	// Name is what a scenario calls the policy.
	Name() string
}

// Costs are the prices that make up the cost rate.
type Costs struct {
	// For each unit of time: an active server, a standby one, a waiting job, a watt.
	Server, Standby, Waiting, Energy float64
	// For each event: a lost job, a server switched on, one switched off, a job moved.
	Loss, Activation, Deactivation, Migration float64
}

// Run says how long to simulate, and how to judge the outcome.
type Run struct {
	// Jobs is the number of measured arrivals in a replication. It is zero
	// when Time is set, and for a trace that is replayed whole.
	Jobs         int64
	Time         float64
	Replications int `fingerprint:"-"`
	Batches      int
	// Warmup is the time to discard, unless AutoWarmup.
	Warmup     float64
	AutoWarmup bool
	Confidence float64
	// Precision, if not zero, is the relative half-width to run until.
	Precision float64
	MaxJobs   int64
	Tolerance float64
	Seed      uint64
	// Estimator is empty where the file leaves the choice to losslab.
	Estimator Estimator
}

// Estimator names a way to turn a run's totals into values.
type Estimator string

// The estimators.
const (
	Plain      Estimator = "plain"      // ratios of totals
	Controlled Estimator = "controlled" // the same, less what the luck of the workload explains
	Splitting  Estimator = "splitting"  // multilevel splitting for blocking, and the default for the rest
)

// Analytic holds the budget of the analytic models.
type Analytic struct {
	MaxStates int
}

// Servers is the number of servers in all groups.
func (s *Scenario) Servers() int {
	total := 0
	for _, group := range s.Groups {
		total += group.Count
	}
	return total
}
