package experiments

import "slices"

// fullAccessModels hold for every policy that loses a job only when no server
// has room for it, and otherwise starts it at once.
var fullAccessModels = fullAccess()

// The models of policies that have some of their own.
var (
	firstFitModels  = fullAccess(firstFitEstimate)
	ffdModels       = fullAccess(ffdProductForm)
	dedicatedModels = []Model{dedicatedErlang.model(), frameMixture(dedicatedErlang)}
	randomModels    = []Model{randomRouting.model(), frameMixture(randomRouting)}
	powerOfDModels  = slices.Concat(
		when(findsAnyRoom, "", fullAccessModels...),
		when(drawsOneServer, "", randomModels...),
		when(choosesAmongSome, "", meanField.model(), frameMixture(meanField)),
	)
	nearestModels = when(allInReach, "it needs every server to be within every class's worst latency", fullAccessModels...)
	utilityModels = slices.Concat(nearestModels, []Model{assignment})
)

// withChain adds the Markov chain to the models of a policy whose rule it knows.
func withChain(models ...[]Model) []Model {
	return append([]Model{markovChain}, slices.Concat(models...)...)
}

// fullAccess lists a policy's own models among those of full access, from the
// most accurate to the least.
func fullAccess(own ...lossModel) []Model {
	best := slices.Concat([]lossModel{erlangB, productForm}, own, []lossModel{pooled})
	models := []Model{takacs, periodic}
	for _, m := range slices.Concat(best, []lossModel{aggregation, unitResource, erlangFixedPoint}) {
		models = append(models, m.model())
	}
	return append(models, frameMixture(append(best, unitResource, erlangFixedPoint)...))
}
