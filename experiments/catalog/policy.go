package catalog

import (
	"github.com/losslab/losslab/experiments/scenario"
	"github.com/losslab/losslab/results"
	"github.com/losslab/losslab/sim"
)

// Policy joins a placement policy to the scenario format. It is a struct whose
// tagged fields are the policy's settings; see [scenario.Policy].
type Policy interface {
	scenario.Policy
	// Prepare works out whatever the policy needs for this point, and returns
	// the function that makes it afresh for each replication.
	Prepare(p *Problem) (func(*sim.Servers) sim.Policy, error)
}

// Reporter is a policy for which other metrics than the usual mean something.
type Reporter interface {
	// Reports says whether the policy has one of the optional metrics. Without
	// this method a policy has [results.Full], and none of
	// [results.ActiveServers], [results.QueueLength], [results.Wait],
	// [results.Activations] and [results.Migrations].
	Reports(metric results.Metric) bool
}

// ClassPlanner is a policy that may share out the servers by class. On a trace
// its models then see the trace's own classes, and not ones fitted by size.
type ClassPlanner interface {
	PlansByClass() bool
}
