// Package traffic turns a scenario's classes into a workload, and works out
// from them how long a run must warm up and how it is cut into batches.
package traffic

import (
	"github.com/losslab/losslab/experiments/scenario"
	"github.com/losslab/losslab/sim"
	"github.com/losslab/losslab/workloads"
)

// Source returns the jobs of the classes. A job's kind is its class.
func Source(classes []scenario.Class, streams sim.Streams) sim.Source {
	return workloads.Generate(Classes(classes), streams)
}

// Classes returns the arrival process and the service distribution of each class.
func Classes(classes []scenario.Class) []workloads.Class {
	generated := make([]workloads.Class, len(classes))
	for i, class := range classes {
		generated[i] = workloads.Class{Arrivals: arrivals(class.Arrivals), Service: Distribution(class.Service)}
	}
	return generated
}

// Kinds returns one kind of job for each class.
func Kinds(classes []scenario.Class) sim.Kinds {
	var kinds sim.Kinds
	for i, class := range classes {
		kinds.Class = append(kinds.Class, int32(i))
		kinds.Sizes = append(kinds.Sizes, class.Size...)
	}
	return kinds
}

func arrivals(a scenario.Arrivals) workloads.Arrivals {
	if a.Batch == nil {
		return instants(a, 1)
	}
	return workloads.Batched{Batches: instants(a, a.Batch.Mean), Sizes: batchSizes(a.Batch), SharedService: a.Batch.SharedService}
}

// instants is the process of the instants at which jobs arrive, so many at each on average.
func instants(a scenario.Arrivals, jobs float64) workloads.Arrivals {
	if len(a.Frames) > 0 {
		var framed workloads.Framed
		for _, frame := range a.Frames {
			framed.Frames = append(framed.Frames, workloads.Frame{Rate: frame.Rate / jobs, Length: frame.Length})
		}
		return framed
	}
	if a.Gaps.Family == scenario.Exponential {
		return workloads.Poisson{Rate: a.Rate / jobs}
	}
	return workloads.Renewal{Rate: a.Rate / jobs, Gaps: Distribution(a.Gaps)}
}

func batchSizes(batch *scenario.Batch) workloads.Distribution {
	if len(batch.Sizes) == 0 {
		return workloads.Geometric{Average: batch.Mean}
	}
	sizes := workloads.Empirical{Weights: batch.Weights}
	for _, size := range batch.Sizes {
		sizes.Values = append(sizes.Values, float64(size))
	}
	return sizes
}

// Distribution returns the distribution that a scenario describes.
func Distribution(d scenario.Distribution) workloads.Distribution {
	switch d.Family {
	case scenario.Uniform:
		return workloads.Uniform{Min: d.Min, Max: d.Max}
	case scenario.Deterministic:
		return workloads.Deterministic{Value: d.Mean}
	case scenario.Lognormal:
		return workloads.Lognormal{Average: d.Mean, CV: d.CV}
	case scenario.Gamma:
		return workloads.Gamma{Average: d.Mean, CV: d.CV}
	case scenario.Hyperexponential:
		return workloads.Hyperexponential{Average: d.Mean, CV: d.CV}
	case scenario.Pareto:
		return workloads.Pareto{Average: d.Mean, Shape: d.Shape}
	case scenario.Empirical:
		return workloads.Empirical{Values: d.Values, Weights: d.Weights}
	}
	return workloads.Exponential{Average: d.Mean}
}
