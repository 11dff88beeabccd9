package conclusion

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/losslab/losslab/internal/metric"
	"github.com/losslab/losslab/internal/words"
	"github.com/losslab/losslab/results/internal/snapshot"
)

func (f *Findings) say(format string, args ...any) {
	f.Answer = append(f.Answer, words.Capitalized(fmt.Sprintf(format, args...)))
}

// answer finds the best choice in a sweep, and without one says what the main
// quantities come to.
func (f *Findings) answer(t *snapshot.Table, s *survey) {
	axis, along := curveKeys(t)
	policy := t.PolicyKey()
	f.Along = along
	if along != nil && t.IsChoice(along[0]) && !slices.Equal(along, []int{policy}) {
		f.advise(t, Peaks(t), axis)
	}
	if policy >= 0 {
		f.rankPolicies(t, policy, along)
	}
	if f.Answer == nil {
		for _, q := range f.Main {
			f.describe(t, q, axis)
		}
	}
	if f.unranked != "" {
		f.say(notRanked, f.unranked)
	}
	if s.nearLimit != nil {
		f.say("the queue is unstable%s, or too near its limit for this run to tell.", at(t, s.nearLimit))
	}
	if s.unstable != nil {
		f.say("the queue is unstable%s: it grows for ever.", at(t, s.unstable))
	}
}

// advise names the best of the peaks under each of the conditions that nobody chooses.
func (f *Findings) advise(t *snapshot.Table, peaks []Peak, axis int) {
	if f.Peaks = peaks; peaks == nil {
		return
	}
	chosen := choiceKeys(t)
	if !Rankable(t, peaks) { // so each curve has its own best
		chosen, f.unranked = f.Along, "those choices"
	}
	given := without(t.Varying(), chosen)
	var best []Peak
	var near, atEnd []int
	seen := map[string]bool{}
	for _, p := range peaks {
		if conditions := t.Apart(&t.Heads[p.Index], chosen...); !seen[conditions] {
			seen[conditions], f.Best[p.Index] = true, p.Row.Quantity()
			best, near = append(best, p), append(near, p.rivals...)
			if p.atEnd {
				atEnd = append(atEnd, t.Heads[p.Index].Number)
			}
		}
	}
	slices.SortFunc(best, func(a, b Peak) int { return a.Index - b.Index })
	f.nameBest(t, best, chosen, given, axis)
	if points := neverStable(t, chosen); points != nil {
		f.say("no setting is known to be stable%s.", at(t, points))
	}
	switch {
	case near != nil && len(best) == 1:
		f.say("too close to tell from the best: %s.", t.NamePoints(near))
	case near != nil:
		f.say("another setting is too close to tell from the best %s.", inCases(countWithRivals(best), len(best)))
	}
	switch {
	case atEnd != nil && len(best) == 1:
		f.say("that is the end of the range, so a better one may lie beyond.")
	case atEnd != nil:
		f.say("the best lies at the end of the range %s, so a better one may lie beyond.", inCases(len(atEnd), len(best)))
	}
}

func inCases(some, all int) string {
	if some == all {
		return "in every case"
	}
	return words.Sprintf("in %d of the %d cases", some, all)
}

func countWithRivals(peaks []Peak) int {
	return len(slices.DeleteFunc(slices.Clone(peaks), func(p Peak) bool { return p.rivals == nil }))
}

func (f *Findings) nameBest(t *snapshot.Table, best []Peak, chosen, given []int, axis int) {
	const mostListed = 8
	first := best[0]
	name, most := subject(first.Row.Quantity()), "highest"
	if !metric.Named(first.Row.Metric).Gain {
		most = "lowest"
	}
	value := stated(first.Row)
	if exact := snapshot.Trusted(t.Rows(first.Index, nil), first.Row.Quantity()); first.Row.Kind == snapshot.Approximation && exact.Kind == snapshot.Exact {
		value += ", and " + exact.Estimate() + " exactly"
	}
	stable := ""
	if slices.ContainsFunc(f.Peaks, func(p Peak) bool { return p.passesOver }) {
		stable = whereStable
	}
	switch {
	case len(best) == 1 && most == "highest" && axis >= 0 && !first.atEnd:
		f.say("%s%s peaks at %s: %s.", stable, name, t.NamePoint(&t.Heads[first.Index]), value)
	case len(best) == 1:
		f.say("%s%s is %s at %s: %s.", stable, name, most, t.NamePoint(&t.Heads[first.Index]), value)
	case len(best) > mostListed || len(given) > 1:
		f.say("%sthe table marks the %s %s for each %s.", stable, most, name, t.NameKeys(given))
	default:
		var points []*snapshot.Point
		for _, p := range best {
			points = append(points, &t.Heads[p.Index])
		}
		// Where the policies are ranked, that says which of them really won.
		f.say("%sfor the %s %s, choose %s.", stable, most, name, listChoices(t, points, without(chosen, []int{t.PolicyKey()}), given[0]))
	}
}

// listChoices gives the chosen keys at each setting of a given one, in that key's
// order: "servers.count 4 at load 1 and 2; 6 at load 3".
func listChoices(t *snapshot.Table, points []*snapshot.Point, chosen []int, given int) string {
	var choices []string
	conditions := map[string][]string{}
	for _, setting := range snapshot.DistinctSettings(points, given) {
		p := points[slices.IndexFunc(points, func(p *snapshot.Point) bool { return p.Settings[given] == setting })]
		var parts []string
		for _, k := range chosen {
			parts = append(parts, t.NameSettings(p, k, k+1))
		}
		choice := strings.Join(parts, " with ")
		choices, conditions[choice] = words.AppendNew(choices, choice), append(conditions[choice], snapshot.Name(setting.Text))
	}
	for i, choice := range choices {
		if i > 0 && len(chosen) == 1 {
			choices[i] = strings.TrimPrefix(choice, snapshot.Name(t.Keys[chosen[0]])+" ")
		}
		choices[i] += " at " + snapshot.Name(t.Keys[given]) + " " + words.List(conditions[choice])
	}
	return strings.Join(choices, "; ")
}

// describe gives a quantity's value, or in a sweep the range of its values.
func (f *Findings) describe(t *snapshot.Table, q snapshot.Quantity, axis int) {
	all := slices.DeleteFunc(entrants(t, q), func(e entrant) bool { return e.row == nil })
	name := subject(q)
	if t.Len() > 1 && slices.ContainsFunc(all, entrant.isUnstable) {
		all, name = slices.DeleteFunc(all, entrant.isUnstable), whereStable+name
	}
	if len(all) == 0 {
		return
	}
	byValue := func(a, b entrant) int { return cmp.Compare(a.row.Value, b.row.Value) }
	low, high := slices.MinFunc(all, byValue), slices.MaxFunc(all, byValue)
	first, last := all[0], all[len(all)-1]
	var indices []int
	var rows []*snapshot.Row
	for _, e := range all {
		indices, rows = append(indices, e.index), append(rows, e.row)
	}
	ranked := rankable(t, indices, rows)
	sourced := func(e entrant) string {
		if ranked {
			return brief(e.row)
		}
		return brief(e.row) + " by " + snapshot.Name(e.row.Method)
	}
	where := func(e entrant) string { return t.NamePoint(&t.Heads[e.index]) }
	trend := func(verb string) {
		setting := func(e entrant) string { return snapshot.Name(t.Heads[e.index].Settings[axis].Text) }
		f.say("%s %s from %s to %s as %s goes from %s to %s.", name, verb, sourced(first), sourced(last), snapshot.Name(t.Keys[axis]), setting(first), setting(last))
	}
	alongOneKey := axis >= 0 && len(t.Varying()) == 1
	switch {
	case t.Len() == 1 && q.Metric == "blocking" && low.row.Value >= 1e-4:
		f.say("%s%% of the jobs are lost (blocking %s).", words.Short(100*low.row.Value, 2+int(min(10*low.row.Value, 1))), stated(low.row))
	case t.Len() == 1 && q.Metric == "blocking" && low.row.Value == 0 && low.row.High > 0:
		bound := brief(low.row)
		if exact := (snapshot.Source{Kind: snapshot.Exact}).Find(t.Rows(0, nil), q); exact != nil {
			bound += ", and " + brief(exact) + " by " + snapshot.Name(exact.Method)
		}
		switch {
		case low.row.TooRareToSplit():
			f.say("losses are too rare even for splitting: blocking is %s.", bound)
		case low.row.SplitInDoubt():
			f.say("blocking seems to be %s.", bound)
		default:
			f.say("no job was lost: blocking is %s.", bound)
		}
	case t.Len() == 1:
		f.say("%s is %s.", name, stated(low.row))
	case len(all) == 1:
		f.say("%s is %s at %s.", name, stated(low.row), where(low))
	case !low.marginOver(high).clear() && len(all) < t.Len():
		f.say("%s is about the same%s: %s.", name, at(t, t.Numbers(indices)), stated(first.row))
	case !low.marginOver(high).clear():
		f.say("%s is about the same at every point: %s.", name, stated(first.row))
	case alongOneKey && high.index == first.index && low.row.Value == last.row.Value:
		trend("falls")
	case alongOneKey && low.index == first.index && high.row.Value == last.row.Value:
		trend("rises")
	case !ranked:
		f.unranked = "the points"
		f.say("%s ranges from %s to %s.", name, sourced(low), sourced(high))
	case metric.Named(q.Metric).Gain:
		f.say("%s is highest at %s (%s), and lowest at %s (%s).", name, where(high), brief(high.row), where(low), brief(low.row))
	default:
		f.say("%s is lowest at %s (%s), and highest at %s (%s).", name, where(low), brief(low.row), where(high), brief(high.row))
	}
}

// brief gives a value in few digits, and none that its interval does not support.
func brief(r *snapshot.Row) string { return strings.Replace(r.Bare(true), "<", "under ", 1) }
