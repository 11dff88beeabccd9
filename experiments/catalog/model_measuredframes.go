package catalog

import "context"

// measuredFrames is the policy's frame mixture, on the rates measured in a trace.
func measuredFrames(ctx context.Context, p *Problem) (Solution, error) {
	mixture, found := policyModel(p, "frame-mixture")
	if !found {
		return Solution{}, &Skip{}
	}
	framed := withOwnClasses(p)
	for k, frames := range p.Measured.Frames {
		framed.Classes[k].Arrivals.Frames = frames
	}
	solution, err := mixture.Solve(ctx, framed)
	if err == nil && p.Measured.ShortFrames {
		solution.Note = "some frames are shorter than the jobs, so it makes too much of their peaks"
	}
	return solution, err
}

// policyModel finds one of the models of the problem's policy.
func policyModel(p *Problem, name string) (Model, bool) {
	for _, model := range Models(&Problem{Scenario: p.Scenario}) {
		if model.Name == name {
			return model, true
		}
	}
	return Model{}, false
}
