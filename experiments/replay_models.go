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
	framed := withOwnClasses(p)
	for k, class := range p.replay.models {
		for i, rate := range class.FrameRates {
			frame := scenario.Frame{Rate: rate * p.Load, Length: p.replay.window.fit.Frames[i] / p.Load}
			framed.Classes[k].Arrivals.Frames = append(framed.Classes[k].Arrivals.Frames, frame)
		}
	}
	solution, err := mixture.Solve(ctx, framed)
	if err == nil && slices.Min(p.replay.window.fit.Frames)/p.Load < p.replay.span/p.replay.lifetimesSpanned() {
		solution.Note = "some frames are shorter than the jobs, so it makes too much of their peaks"
	}
	return solution, err
}}

// policyModel finds one of the models of the problem's policy.
func policyModel(p *Problem, name string) (Model, bool) {
	for _, model := range modelsOf(p.Policy) {
		if model.Name == name {
			return model, true
		}
	}
	return Model{}, false
}
