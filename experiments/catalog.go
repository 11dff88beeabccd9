package experiments

// pairing is a policy, with its default settings, and the models that check it.
type pairing struct {
	policy Policy
	// summary is the policy's rule in one sentence, for the schema.
	summary string
	models  []Model
}

// catalog pairs each policy with its models. Each model decides for itself
// whether it applies to a problem, and whether it is exact there.
var catalog = []pairing{}
