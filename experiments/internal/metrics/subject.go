// Package metrics defines each metric of the result table: how it is read from
// a simulation's tallies, and how it follows from a model's blocking.
package metrics

import (
	"math"
	"slices"
	"time"

	"github.com/losslab/losslab/experiments/internal/traffic"
	"github.com/losslab/losslab/experiments/scenario"
	"github.com/losslab/losslab/results"
)

// Subject is what the metrics need to know of a system. Unlike a scenario, it
// can be stored, so that a table can be made where the trace is not at hand.
type Subject struct {
	Classes   []Class
	Resources []Resource
	Servers   int
	// TimeUnit is that of the scenario, or of its trace. It is 0 if unknown.
	TimeUnit time.Duration
	// PeakPower is the most that any server draws; zero without a power model.
	PeakPower float64
	// Prices holds those of the servers, if some group has its own.
	Prices Prices
	// Optional lists the metrics that only some systems have.
	Optional  []results.Metric
	PerServer bool
}

// Prices are those of [scenario.Scenario.ServerPrices], if ByGroup.
type Prices struct {
	ByGroup         bool
	Fleet, Switched float64
}

// serverPrices returns the price of all the servers, and that of one which may be on standby.
func (s *Subject) serverPrices(costs scenario.Costs) (fleet, switched float64) {
	if s.Prices.ByGroup {
		return s.Prices.Fleet, s.Prices.Switched
	}
	return costs.Server * float64(s.Servers), costs.Server
}

// Class describes a class of jobs.
type Class struct {
	Name                       string
	Rate, MeanService, Revenue float64
	Size                       []float64
	// TooBig says that no server can ever take it.
	TooBig bool
	// Batch is the size of its typical batch, or 0 if its jobs come alone.
	Batch float64
}

// Resource is a resource and its amount in the whole fleet.
type Resource struct {
	Name  string
	Total float64
}

// Describe makes the subject of a scenario whose policy has the given metrics.
func Describe(s *scenario.Scenario, optional []results.Metric, perServer bool) Subject {
	subject := Subject{Servers: s.Servers(), TimeUnit: s.TimeUnit, Optional: optional, PerServer: perServer}
	for r, resource := range s.Resources {
		total := 0.0
		for _, group := range s.Groups {
			total += float64(group.Count) * float64(group.Capacity[r])
		}
		subject.Resources = append(subject.Resources, Resource{resource.Name, total})
	}
	if slices.ContainsFunc(s.Groups, func(g scenario.Group) bool { return g.Cost != nil }) {
		subject.Prices.ByGroup = true
		subject.Prices.Fleet, subject.Prices.Switched = s.ServerPrices()
	}
	for _, group := range s.Groups {
		if power := group.Power; power != nil {
			units := float64(group.Capacity[0]) / math.Pow10(s.Resources[0].Decimals)
			peak := slices.Max(append([]float64{power.Idle + power.PerUnit*units}, power.Curve...))
			subject.PeakPower = max(subject.PeakPower, peak)
		}
	}
	for i := range s.Classes {
		subject.Classes = append(subject.Classes, describeClass(s, &s.Classes[i]))
		if s.Classes[i].Utility != nil && len(s.Classes[i].Latency) > 0 && !subject.Has(results.Utility) {
			subject.Optional = append(slices.Clip(subject.Optional), results.Utility)
		}
	}
	subject.addWaiting(s)
	return subject
}

func describeClass(s *scenario.Scenario, class *scenario.Class) Class {
	described := Class{Name: class.Name, Rate: class.Arrivals.Rate, MeanService: class.Service.Mean, Revenue: class.Revenue}
	for _, amount := range class.Size {
		described.Size = append(described.Size, float64(amount))
	}
	// A trace's class has jobs of many sizes, and Size is only their mean.
	described.TooBig = s.Trace == nil && s.Slots(class.Size) == 0
	if class.Arrivals.Batch != nil {
		described.Batch = traffic.TypicalBatch(class.Arrivals.Batch)
	}
	return described
}

// together is the number of the class's jobs that come, and may be lost, as one.
func (c *Class) together() float64 { return max(c.Batch, 1) }

// Has reports whether the system has an optional metric.
func (s *Subject) Has(metric results.Metric) bool { return slices.Contains(s.Optional, metric) }

// OfferedLoad is the mean number of jobs that unlimited room would hold.
func (s *Subject) OfferedLoad() float64 {
	load := 0.0
	for _, class := range s.Classes {
		load += class.Rate * class.MeanService
	}
	return load
}

// Shares returns each class's share of the arrivals.
func (s *Subject) Shares() []float64 {
	shares, total := make([]float64, len(s.Classes)), s.Rate()
	for c, class := range s.Classes {
		if class.Rate > 0 {
			shares[c] = class.Rate / total
		}
	}
	return shares
}

// Rate is that of all arrivals.
func (s *Subject) Rate() float64 {
	total := 0.0
	for _, class := range s.Classes {
		total += class.Rate
	}
	return total
}

// together is the most jobs that come as one, in any class.
func (s *Subject) together() float64 {
	most := 1.0
	for _, class := range s.Classes {
		if class.Rate > 0 {
			most = max(most, class.together())
		}
	}
	return most
}

func (s *Subject) earns() bool {
	return slices.ContainsFunc(s.Classes, func(c Class) bool { return c.Revenue != 0 })
}

// provided counts the resources that the fleet has any of.
func (s *Subject) provided() float64 {
	count := 0.0
	for _, resource := range s.Resources {
		if resource.Total > 0 {
			count++
		}
	}
	return count
}
