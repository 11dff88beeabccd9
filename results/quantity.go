package results

import (
	"cmp"
	"slices"
	"strings"
)

// Quantity is one metric of one part of the system.
type Quantity struct {
	Metric Metric
	Scope  Scope
}

// String returns the quantity in words, as in "blocking of class large".
func (q Quantity) String() string {
	if q.Scope == All {
		return string(q.Metric)
	}
	return string(q.Metric) + " of " + q.Scope.words()
}

func (r *Row) quantity() Quantity { return Quantity{r.Metric, r.Scope} }

func (m Metric) isCount() bool { return m == Offered || m == Lost }

// base undoes [Metric.Difference].
func (m Metric) base() Metric {
	return Metric(strings.TrimSuffix(string(m), string(Metric("").Difference())))
}

func (s Scope) words() string { return strings.Replace(string(s), ":", " ", 1) }

// part returns "all", "class", "server" or "resource".
func (s Scope) part() string {
	part, _, _ := strings.Cut(string(s), ":")
	return part
}

// A family is the quantities of one metric over one part, such as the blocking
// of each class. It is shown together or not at all.
type family struct {
	metric Metric
	part   string
}

func (q Quantity) family() family { return family{q.Metric, q.Scope.part()} }

// mainFamilies is what a capacity planner looks at, the most telling first.
var mainFamilies = []family{
	{Profit, "all"}, {Cost, "all"}, {Revenue, "all"}, {Blocking, "all"}, {Utility, "all"}, {Power, "all"}, {Wait, "all"},
	{Profit.Difference(), "all"}, {Cost.Difference(), "all"}, {Blocking.Difference(), "all"},
	{Utility.Difference(), "all"}, {Power.Difference(), "all"}, {Wait.Difference(), "all"},
	{Blocking, "class"}, {Utilization, "all"}, {Utilization, "resource"}, {Split, "server"},
	{QueueLength, "all"}, {ActiveServers, "all"}, {UtilityPerServer, "all"},
	{Activations, "all"}, {Migrations, "all"},
}

// has reports whether any row is of q.
func (t *Table) has(q Quantity) bool {
	return slices.ContainsFunc(t.labels.values, func(l label) bool { return l.Quantity == q })
}

// doubles returns the quantities that only repeat the whole system's, being of
// its one class or its one server.
func (t *Table) doubles() []Quantity {
	scopes := map[string][]Scope{}
	for _, l := range t.labels.values {
		if part := l.Scope.part(); len(scopes[part]) < 2 && l.Scope != All {
			scopes[part] = appendNew(scopes[part], l.Scope)
		}
	}
	var doubles []Quantity
	for _, l := range t.labels.values {
		if len(scopes[l.Scope.part()]) == 1 && t.has(Quantity{l.Metric, All}) {
			doubles = appendNew(doubles, l.Quantity)
		}
	}
	return doubles
}

func appendNew[T comparable](list []T, item T) []T {
	if slices.Contains(list, item) {
		return list
	}
	return append(list, item)
}

// Quantities lists what the table has values of, the most telling first, and
// without those of a lone class or server that repeat the whole system's. The
// first main of them are those that a summary should show.
func (t *Table) Quantities() (all []Quantity, main int) {
	seen := map[Quantity]bool{}
	for _, q := range t.doubles() {
		seen[q] = true
	}
	arrival := map[family]int{}
	for _, l := range t.labels.values {
		if q := l.Quantity; !seen[q] {
			seen[q] = true
			all = append(all, q)
			arrival[q.family()] = cmp.Or(arrival[q.family()], len(all))
		}
	}
	rank := func(q Quantity) int {
		i := slices.Index(mainFamilies, q.family())
		inProfit := seen[Quantity{Profit, All}] && (q.Metric.base() == Cost || q.Metric == Revenue)
		switch {
		case i >= 0 && !inProfit:
			return i
		case q.Scope.part() == "server":
			return len(mainFamilies) + 2
		case q.Metric.isCount():
			return len(mainFamilies) + 1
		}
		return len(mainFamilies)
	}
	slices.SortStableFunc(all, func(a, b Quantity) int {
		return cmp.Or(rank(a)-rank(b), arrival[a.family()]-arrival[b.family()])
	})
	for main < len(all) && rank(all[main]) < len(mainFamilies) {
		main++
	}
	return all, cmp.Or(main, min(1, len(all)))
}
