package experiments

import "slices"

// fullAccessModels hold for every policy that loses a job only when no server
// has room for it, and otherwise starts it at once.
var fullAccessModels = []Model{
	erlangB.model(),
	productForm.model(),
	pooled.model(),
	aggregation.model(),
	unitResource.model(),
}

var (
	firstFitModels  = slices.Insert(slices.Clone(fullAccessModels), 2, firstFitEstimate.model())
	ffdModels       = slices.Insert(slices.Clone(fullAccessModels), 2, ffdProductForm.model())
	dedicatedModels = []Model{dedicatedErlang.model()}
	randomModels    = []Model{randomRouting.model()}
)
