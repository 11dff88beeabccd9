package experiments

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/losslab/losslab/experiments/catalog"
	"github.com/losslab/losslab/experiments/internal/metrics"
)

// solved is what one model gave for a point, with all that follows from it.
type solved struct {
	method     string
	exact      bool
	values     metrics.Values
	costDetail float64
	advice     bool
}

// remark is a note on one point.
type remark struct {
	text    string
	warning bool
}

// solve asks every model of the point's policy. The exact ones come first.
func (p *point) solve(ctx context.Context) ([]solved, []remark, error) {
	problem := p.Problem
	if p.replay != nil {
		if p.replay.Fitted == nil { // the trace's own notes say why
			return nil, nil, nil
		}
		problem = &catalog.Problem{Scenario: p.replay.Fitted, PerServer: p.PerServer, Memo: p.Memo, Measured: p.replay.Measured()}
	}
	var exact, approximate []solved
	var remarks []remark
	var reasons []string
	explained := false
	for _, model := range catalog.Models(problem) {
		if model.Advises && !p.searching {
			continue
		}
		solution, err := model.Solve(ctx, problem)
		if skip, ok := errors.AsType[*catalog.Skip](err); ok {
			switch reason := model.Name + " is left out: " + skip.Reason; {
			case skip.Costly:
				remarks, explained = append(remarks, remark{text: reason}), true
			case skip.Reason != "":
				reasons = append(reasons, reason)
			}
			continue
		}
		if err == nil {
			err = checkSolution(solution, len(problem.Classes))
		}
		if ctx.Err() != nil {
			return nil, nil, ctx.Err()
		}
		if err != nil {
			// One model's failure should not cost the simulation and the other models.
			remarks = append(remarks, remark{fmt.Sprintf("%s failed and is left out: %v", model.Name, err), true})
			continue
		}
		if solution.Note != "" {
			remarks = append(remarks, remark{text: model.Name + ": " + solution.Note})
		}
		if s := p.complete(model, solution); s.exact {
			exact = append(exact, s)
		} else {
			approximate = append(approximate, s)
		}
	}
	if exact == nil && (approximate == nil || !explained && p.replay == nil) {
		remarks = append(remarks, p.unchecked(approximate != nil, reasons))
	}
	return append(exact, approximate...), remarks, nil
}

// unchecked says why no exact model checks the point.
func (p *point) unchecked(approximated bool, reasons []string) remark {
	text := "no model applies"
	if approximated {
		text = "no exact model applies"
	}
	if reasons == nil {
		return remark{text: fmt.Sprintf("%s: none is at hand for the policy %s on this system", text, p.Policy.Name())}
	}
	return remark{text: text + ": " + strings.Join(reasons, "; ")}
}

func checkSolution(s catalog.Solution, classes int) error {
	if s.Blocking != nil && len(s.Blocking) != classes {
		return fmt.Errorf("it gave %d blocking probabilities for %d classes", len(s.Blocking), classes)
	}
	for _, blocking := range s.Blocking {
		if !(blocking >= 0 && blocking <= 1+1e-9) {
			return fmt.Errorf("it gave a blocking probability of %g", blocking)
		}
	}
	for _, v := range s.Values {
		if math.IsNaN(v.Value) || math.IsInf(v.Value, 0) {
			return fmt.Errorf("its %s is not a finite number", v.Metric)
		}
	}
	return nil
}

// complete adds the values that follow from a solution.
func (p *point) complete(model catalog.Model, solution catalog.Solution) solved {
	given := make(metrics.Values, len(solution.Values))
	for i, v := range solution.Values {
		given[i] = metrics.Value{Key: metrics.Key{Metric: v.Metric, Scope: v.Scope}, Value: v.Value}
	}
	blocking := solution.Blocking
	if p.replay != nil && blocking != nil {
		// The use of capacity depends on which sizes are lost, so it comes
		// from the fitted classes before they are folded into the trace's.
		fitted := metrics.Describe(p.replay.Fitted, p.subject.Optional, false)
		given = metrics.Derive(&fitted, p.Costs, blocking, given).WithoutClasses()
		blocking = p.replay.Fold(blocking)
	}
	return solved{
		method:     model.Name,
		advice:     model.Advises,
		exact:      solution.Exact && p.replay == nil,
		values:     metrics.Derive(&p.subject, p.Costs, blocking, given),
		costDetail: solution.CostDetail,
	}
}
