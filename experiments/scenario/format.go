package scenario

import (
	"reflect"

	"github.com/losslab/losslab/experiments/scenario/internal/form"
	"github.com/losslab/losslab/experiments/scenario/internal/yamltree"
)

// The structs here are the file format. The parser and the schema are both
// made from their tags, which [form.Struct] explains.

// The limits that are checked across keys. Those of one key are in its tags.
const (
	maxServers   = 10_000_000
	maxClasses   = 1024
	maxResources = 16
	maxAxes      = 64
	maxLatencies = 1e8
	maxPresent   = 1e8
	maxArrivals  = 1e15
	maxAmount    = 1 << 62
	// tiniest is the least rate or time, other than 0.
	tiniest = 1 / form.Largest
)

type document struct {
	Version  version       `key:"version" default:"1" doc:"The version of the file format."`
	Name     string        `key:"name" doc:"What to call the scenario in results. By default it is the file's name."`
	TimeUnit timeUnit      `key:"time_unit" doc:"The unit of bare times, rates and prices, and of the results, such as s, min or h. Without it, give every time a unit or none."`
	Servers  []groupKeys   `key:"servers" item:"group" doc:"A group of like servers, or a list of groups. Servers are numbered in this order."`
	Classes  []classKeys   `key:"classes" item:"class" unnamed:"class" excludes:"trace" doc:"The streams of jobs."`
	Trace    *Trace        `key:"trace" doc:"Recorded jobs to replay, in place of classes."`
	Load     float64       `key:"load" unit:"share" above:"0" default:"1" doc:"A factor on every arrival rate."`
	Policy   Policy        `key:"policy" default:"first-fit" doc:"The rule that places jobs: a name, or a map with the name and its settings."`
	Queue    *queueKeys    `key:"queue" doc:"Lets the jobs that find no room wait. With {} they are served in order of arrival, without a limit."`
	Costs    costKeys      `key:"costs" doc:"The prices that make up the cost."`
	Run      runKeys       `key:"run" doc:"How long to simulate, and how to judge the outcome."`
	Analytic analyticKeys  `key:"analytic" doc:"The budget of the analytic models."`
	Sweep    axisKeys      `key:"sweep" doc:"Dotted keys, each with a list of values or a range such as 1..8 or 0.5..2 step 0.25. Every combination is run."`
	Optimize *optimizeKeys `key:"optimize" doc:"What the optimize command looks for."`
}

type groupKeys struct {
	Count    *int       `key:"count" min:"0" max:"1e7" doc:"The number of servers in the group. By default it is 1."`
	Capacity amounts    `key:"capacity" required:"true" doc:"The room on each server: a number, or named resources such as {cpu: 16, memory: 64}."`
	Power    *powerKeys `key:"power" doc:"The draw of each server."`
	Cost     *float64   `key:"cost" unit:"rate" min:"0" doc:"The price of one of these servers for a unit of time, in place of costs.server."`
	Name     string     `key:"name" doc:"What dotted keys call the group, as in servers.NAME.count."`
}

type powerKeys struct {
	Idle    float64   `key:"idle" unit:"power" min:"0" doc:"The part of the draw of a server with jobs that does not depend on its use."`
	PerUnit float64   `key:"per_unit" unit:"power" min:"0" doc:"The draw for each unit of the first resource in use."`
	Curve   []float64 `key:"curve" unit:"power" min:"0" excludes:"idle,per_unit" doc:"The draw at evenly spaced utilisations from 0 to 100%."`
	Empty   float64   `key:"empty" unit:"power" min:"0" doc:"The draw of a server without jobs. By default it is 0, as if it were switched off."`
}

type classKeys struct {
	Name     string        `key:"name" doc:"What to call the class. By default it is class-1, class-2 and so on."`
	Size     amounts       `key:"size" doc:"The room that a job takes: a number, or named resources. By default it is 1 of each."`
	Arrivals arrivalKeys   `key:"arrivals" required:"true" doc:"How jobs arrive, such as {rate: 6}."`
	Service  serviceKeys   `key:"service" required:"true" doc:"How long a job stays, such as {mean: 1}."`
	Revenue  float64       `key:"revenue" min:"0" default:"0" doc:"The earnings from each job that is admitted."`
	Latency  latencies     `key:"latency" unit:"time" min:"0" doc:"The latency to each server in order, or one number for all."`
	Utility  *utilityKeys  `key:"utility" doc:"How the class values a latency."`
	Patience *patienceKeys `key:"patience" shorthand:"fixed" doc:"How long a job of this class waits before it gives up, in place of queue.patience."`
	Reserve  amounts       `key:"reserve" doc:"The room that the whole fleet must still have free once a job of this class has started, written like a size."`
}

type arrivalKeys struct {
	Rate   *float64    `key:"rate" unit:"rate" min:"0" doc:"The mean number of arrivals in a unit of time."`
	Frames []frameKeys `key:"frames" excludes:"rate,dist" doc:"Stretches of time, each with its own Poisson rate, that repeat for ever."`
	Batch  *batchKeys  `key:"batch" shorthand:"size" doc:"How many jobs arrive at one instant: a number, or a map such as {mean: 4}. The rate stays that of jobs."`
	distributionKeys
}

type frameKeys struct {
	Rate   float64 `key:"rate" unit:"rate" min:"0" required:"true" doc:"The arrival rate during the frame."`
	Length float64 `key:"length" unit:"time" above:"0" required:"true" doc:"The time that the frame lasts."`
}

type serviceKeys struct {
	Mean float64 `key:"mean" unit:"time" above:"0" doc:"The mean time that a job stays."`
	distributionKeys
}

type distributionKeys struct {
	Dist    Family    `key:"dist" default:"exponential" enum:"exponential,uniform,deterministic,lognormal,gamma,hyperexponential,pareto,empirical" doc:"The family of the distribution."`
	Min     *float64  `key:"min" unit:"time" only:"dist=uniform" min:"0" doc:"The shortest time. By default it is 0."`
	Max     *float64  `key:"max" unit:"time" only:"dist=uniform" above:"0" doc:"The longest time. By default it is twice the mean."`
	CV      float64   `key:"cv" unit:"share" only:"dist=lognormal,gamma,hyperexponential" required:"true" min:"1e-6" max:"1000" doc:"The coefficient of variation: the standard deviation over the mean."`
	Shape   float64   `key:"shape" only:"dist=pareto" required:"true" above:"1" max:"1e6" doc:"The exponent of the tail, above 1. The variance is finite above 2."`
	Values  []float64 `key:"values" unit:"time" only:"dist=empirical" required:"true" min:"0" doc:"The times to draw from."`
	Weights []float64 `key:"weights" unit:"share" only:"dist=empirical" min:"0" doc:"How often each value is drawn, in proportion. By default all are equal."`
}

type utilityKeys struct {
	Best     float64 `key:"best" unit:"time" min:"0" required:"true" doc:"The latency up to which a job is fully satisfied."`
	Worst    float64 `key:"worst" unit:"time" min:"0" required:"true" doc:"The latency at which satisfaction is 0. A server past it is out of reach."`
	Priority float64 `key:"priority" min:"1e-30" default:"1" doc:"The class's rank. Full satisfaction is worth 1/priority."`
}

type costKeys struct {
	Server       float64 `key:"server" unit:"rate" min:"0" doc:"The price of an active server for a unit of time."`
	Standby      float64 `key:"standby" unit:"rate" min:"0" doc:"The price of a standby server for a unit of time."`
	Waiting      float64 `key:"waiting" unit:"rate" min:"0" doc:"The price of a waiting job for a unit of time."`
	Energy       float64 `key:"energy" unit:"tariff" min:"0" doc:"The price of a watt for a unit of time, or a price such as 0.12/kWh."`
	Loss         float64 `key:"loss" min:"0" doc:"The price of a lost job."`
	Activation   float64 `key:"activation" min:"0" doc:"The price of switching a server on."`
	Deactivation float64 `key:"deactivation" min:"0" doc:"The price of switching a server off."`
	Migration    float64 `key:"migration" min:"0" doc:"The price of moving a job."`
}

type runKeys struct {
	Jobs         int64         `key:"jobs" min:"1" max:"1e15" excludes:"time" doc:"The arrivals to measure in each replication. By default it is 1e6, or the whole of a trace."`
	Time         float64       `key:"time" unit:"time" above:"0" doc:"The time to measure in each replication, in place of jobs."`
	Replications int           `key:"replications" min:"1" max:"1e6" default:"1" doc:"The number of independent runs of each point."`
	Batches      int           `key:"batches" min:"2" max:"1000" default:"20" doc:"The number of batches that a run is cut into for its intervals."`
	Warmup       *WordOrNumber `key:"warmup" unit:"time" enum:"auto" min:"0" doc:"The time to discard at the start, or auto to find it. By default it is auto, or 0 for a trace."`
	Confidence   float64       `key:"confidence" unit:"share" above:"0" below:"1" default:"0.95" doc:"The level of the intervals."`
	Precision    float64       `key:"precision" unit:"share" above:"0" below:"1" doc:"The relative half-width to run until, such as 0.01."`
	Estimator    string        `key:"estimator" enum:"plain,controlled,splitting" doc:"How values are estimated: controlled corrects them for the luck of the arrivals and services, and splitting measures blocking by multilevel splitting. By default it is plain, but under precision and in a search it is controlled, with splitting where too few jobs are lost."`
	MaxJobs      int64         `key:"max_jobs" min:"1" max:"1e15" default:"1e9" doc:"The most arrivals to spend on reaching the precision, or in a search on settling its constraints."`
	Tolerance    float64       `key:"tolerance" unit:"share" above:"0" default:"0.05" doc:"The relative error within which an approximation agrees."`
	Seed         uint64        `key:"seed" min:"0" default:"1" doc:"The seed of every random stream."`
}

type analyticKeys struct {
	MaxStates int `key:"max_states" min:"1" max:"1e9" default:"300000" doc:"The most states that a model may have. A larger one is left out, with a note."`
}

type optimizeKeys struct {
	Vary      axisKeys       `key:"vary" required:"true" doc:"The keys to search over, written as in sweep, such as {servers.count: 1..100}."`
	Maximize  string         `key:"maximize" excludes:"minimize" doc:"The metric or varied key to make as large as can be."`
	Minimize  string         `key:"minimize" doc:"The metric or varied key to make as small as can be."`
	SubjectTo constraintKeys `key:"subject_to" doc:"Bounds on metrics, such as {blocking: \"<= 0.01\"}. A class's metric is written as blocking.NAME."`
}

// axisKeys and constraintKeys are read further once the rest is known.
type (
	axisKeys       []entry
	constraintKeys []entry
)

type entry struct {
	Key   string
	Value *yamltree.Node
}

// format is the description of a whole file, with a set of policies.
type format struct {
	root     *form.Struct
	policies *policyForm
	clock    *form.Clock
}

func newFormat(policies []PolicyInfo, clock *form.Clock) (*format, error) {
	specials := settingTypes(clock)
	policy, err := newPolicyForm(policies, specials)
	if err != nil {
		return nil, err
	}
	addFormatTypes(specials, policy, clock)
	for _, t := range []reflect.Type{
		reflect.TypeFor[groupKeys](), reflect.TypeFor[classKeys](), reflect.TypeFor[serviceKeys](),
		reflect.TypeFor[arrivalKeys](), reflect.TypeFor[costKeys](), reflect.TypeFor[runKeys](), reflect.TypeFor[analyticKeys](),
	} {
		specials[t] = func(reflect.StructTag) (form.Form, error) {
			keys, err := specials.Struct(t)
			if err == nil {
				keys.Memoize = true
			}
			return keys, err
		}
	}
	root, err := specials.Struct(reflect.TypeFor[document]())
	return &format{root, policy, clock}, err
}

func (f *format) decode(n *yamltree.Node) (*document, *yamltree.Error) {
	doc := &document{TimeUnit: timeUnit(f.clock.Unit)}
	return doc, f.root.Decode(n, reflect.ValueOf(doc).Elem())
}
