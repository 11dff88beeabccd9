package metrics

import (
	"slices"
	"strings"

	"github.com/losslab/losslab/experiments/scenario"
	"github.com/losslab/losslab/internal/metric"
	"github.com/losslab/losslab/results"
)

// Value is one solved number.
type Value struct {
	Key
	Value float64
}

// Values are the numbers that one model gives for one point.
type Values []Value

// Find returns the value of a key, if there is one.
func (v Values) Find(key Key) (float64, bool) {
	for i := range v {
		if v[i].Key == key {
			return v[i].Value, true
		}
	}
	return 0, false
}

// WithoutClasses drops the values of single classes.
func (v Values) WithoutClasses() Values {
	return slices.DeleteFunc(v, func(value Value) bool {
		return strings.HasPrefix(string(value.Scope), string(results.Class("")))
	})
}

// Derive adds to a model's values those that follow from its blocking for each
// class. Nothing that the model gave is replaced.
func Derive(s *Subject, costs scenario.Costs, blocking []float64, given Values) Values {
	d := deriver{Subject: s, values: slices.Clone(given), given: given}
	if blocking != nil {
		d.fromBlocking(blocking)
		d.responses(blocking)
	}
	d.money(costs)
	if s.PerServer && s.Servers == 1 {
		for _, m := range metric.Table {
			if value, ok := d.overall(results.Metric(m.Name)); ok && m.Has(metric.Server) {
				d.add(results.Metric(m.Name), results.Server(0), value)
			}
		}
	}
	return d.values
}

type deriver struct {
	*Subject
	values, given Values
}

func (d *deriver) add(metric results.Metric, scope results.Scope, value float64) {
	if _, ok := d.given.Find(Key{metric, scope}); !ok {
		d.values = append(d.values, Value{Key{metric, scope}, value})
	}
}

func (d *deriver) overall(metric results.Metric) (float64, bool) {
	return d.values.Find(Key{metric, results.All})
}

func (d *deriver) fromBlocking(blocking []float64) {
	var overall, revenue, utilization float64
	rate := d.Rate()
	for c, class := range d.Classes {
		if class.Rate > 0 {
			d.add(results.Blocking, results.Class(class.Name), blocking[c])
		}
		overall += class.Rate / rate * blocking[c]
		revenue += class.Rate * (1 - blocking[c]) * class.Revenue
	}
	d.add(results.Blocking, results.All, min(overall, 1))
	d.add(results.Revenue, results.All, revenue)
	for r, resource := range d.Resources {
		if resource.Total == 0 {
			continue
		}
		used := 0.0 // by Little's law
		for c, class := range d.Classes {
			used += class.Rate * (1 - blocking[c]) * class.MeanService * class.Size[r]
		}
		// An approximation may admit more than there is room for.
		share := min(used/resource.Total, 1)
		if len(d.Resources) > 1 {
			d.add(results.Utilization, results.Resource(resource.Name), share)
		}
		utilization += share / d.provided()
	}
	d.add(results.Utilization, results.All, utilization)
}

// responses adds the mean service time of the jobs that start to each mean wait.
func (d *deriver) responses(blocking []float64) {
	var starts, work float64
	for c, class := range d.Classes {
		starts, work = starts+class.Rate*(1-blocking[c]), work+class.Rate*(1-blocking[c])*class.MeanService
		if wait, ok := d.given.Find(Key{results.Wait, results.Class(class.Name)}); ok {
			d.add(results.Response, results.Class(class.Name), wait+class.MeanService)
		}
	}
	if wait, ok := d.overall(results.Wait); ok && starts > 0 {
		d.add(results.Response, results.All, wait+work/starts)
	}
}

// money adds the cost and the profit, unless something that carries a price is unknown.
func (d *deriver) money(costs scenario.Costs) {
	cost, switched := d.serverPrices(costs)
	known := true
	price := func(applies bool, weight float64, metric results.Metric, less float64) {
		if applies && weight != 0 {
			value, ok := d.overall(metric)
			cost, known = cost+weight*(value-less), known && ok
		}
	}
	price(d.Has(results.ActiveServers), switched-costs.Standby, results.ActiveServers, float64(d.Servers))
	price(d.Has(results.QueueLength), costs.Waiting, results.QueueLength, 0)
	price(d.PeakPower > 0, costs.Energy, results.Power, 0)
	price(true, costs.Loss*d.Rate(), results.Blocking, 0)
	price(d.Has(results.Migrations), costs.Migration, results.Migrations, 0)
	// Only the model knows how many servers each switching moves.
	if known && (!d.Has(results.Activations) || costs.Activation == 0 && costs.Deactivation == 0) {
		d.add(results.Cost, results.All, cost)
	}
	revenue, earned := d.overall(results.Revenue)
	if cost, spent := d.overall(results.Cost); earned && spent {
		d.add(results.Profit, results.All, revenue-cost)
	}
}
