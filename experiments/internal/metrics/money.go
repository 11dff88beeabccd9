package metrics

import (
	"slices"

	"github.com/losslab/losslab/experiments/internal/estimate"
	"github.com/losslab/losslab/experiments/scenario"
	"github.com/losslab/losslab/results"
	"github.com/losslab/losslab/sim"
)

// money adds the revenue, the cost and the profit, where anything has a price.
func (l *list) money(costs scenario.Costs) {
	var revenue []estimate.Term
	for c, class := range l.Classes {
		if class.Revenue != 0 && !class.TooBig {
			admitted := counted(ofClass(c, func(t *sim.ClassTally) float64 { return offered(t) - lost(t) }), class.together())
			admitted.Discord, admitted.Remainder = l.burst.jobs, ofClass(c, lost)
			revenue = append(revenue, scaled(admitted, class.Revenue))
		}
	}
	cost := l.cost(costs)
	if l.earns() {
		l.add(results.Revenue, results.All, estimate.Quantity{Terms: revenue, Per: estimate.Time, Max: unlimited})
	}
	if costs != (scenario.Costs{}) || l.Prices.ByGroup {
		l.add(results.Cost, results.All, cost)
	}
	if l.earns() {
		profit := estimate.Quantity{Offset: -cost.Offset, Terms: slices.Clone(revenue), Per: estimate.Time}
		if len(cost.Terms) == 0 {
			profit = within(profit, -cost.Offset, unlimited)
		}
		for _, term := range cost.Terms {
			profit.Terms = append(profit.Terms, scaled(term, -1))
		}
		l.add(results.Profit, results.All, profit)
	}
}

func (l *list) cost(costs scenario.Costs) estimate.Quantity {
	fleet, switched := l.serverPrices(costs)
	least := max(0, fleet-max(0, switched-costs.Standby)*l.switching.servers)
	q := estimate.Quantity{Offset: fleet, Per: estimate.Time, Min: least, Max: unlimited}
	price := func(applies bool, weight float64, term estimate.Term) {
		if applies && weight != 0 {
			q.Terms = append(q.Terms, scaled(term, weight))
		}
	}
	switches, burst := l.Has(results.Activations), l.switching.servers*max(1, l.switching.cluster)
	price(l.Has(results.ActiveServers), costs.Standby-switched, l.standby())
	price(l.Has(results.QueueLength), costs.Waiting, l.waiting(queue, estimate.Time, 1))
	price(l.PeakPower > 0, costs.Energy, l.energy())
	lostJobs := losses(estimate.Lost, l.burst.jobs)
	lostJobs.PricesLosses = true
	price(true, costs.Loss, lostJobs)
	price(switches, costs.Activation, events(func(t *sim.Tally) float64 { return float64(t.Activated) }, burst))
	price(switches, costs.Deactivation, events(func(t *sim.Tally) float64 { return float64(t.Deactivated) }, burst))
	price(l.Has(results.Migrations), costs.Migration, l.migrations())
	return q
}
