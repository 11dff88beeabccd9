package experiments

import (
	"context"
	"slices"

	"github.com/losslab/losslab/experiments/scenario"
)

// traceModels allow for what a policy's own models leave out of a trace. They
// need a problem with a replay.
var traceModels = []Model{hayward, measuredFrames}

// measuredFrames is the policy's frame mixture, on the rates that were measured.
var measuredFrames = Model{Name: "frame-mixture", Solve: func(ctx context.Context, p *Problem) (Solution, error) {
	mixture, found := policyModel(p, "frame-mixture")
	if !found {
		return Solution{}, &Skip{}
	}
	framed, s := *p, *p.Scenario
	framed.Scenario, s.Classes = &s, slices.Clone(s.Classes)
	for k, class := range p.replay.models {
		for i, rate := range class.FrameRates {
			frame := scenario.Frame{Rate: rate * s.Load, Length: p.replay.window.fit.Frames[i] / s.Load}
			s.Classes[k].Arrivals.Frames = append(s.Classes[k].Arrivals.Frames, frame)
		}
	}
	return mixture.Solve(ctx, &framed)
}}

// policyModel finds one of the models of the problem's policy.
func policyModel(p *Problem, name string) (Model, bool) {
	for _, entry := range catalog {
		for _, model := range entry.models {
			if entry.policy.Name() == p.Policy.Name() && model.Name == name {
				return model, true
			}
		}
	}
	return Model{}, false
}
