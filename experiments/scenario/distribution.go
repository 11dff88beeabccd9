package scenario

import (
	"math"
	"slices"

	"github.com/losslab/losslab/experiments/scenario/internal/form"
)

func (keys *serviceKeys) build() (Distribution, *KeyError) {
	d, err := keys.shape()
	switch {
	case err != nil:
		return d, err
	case keys.Mean == 0 && d.Mean == 0:
		return d, keyErrorf("", `the key "mean" is missing; give the mean time that a job stays`)
	case keys.Mean == 0:
		return d, nil
	case keys.Mean < tiniest:
		return d, tooSmall("mean", keys.Mean)
	case keys.Max == nil:
		return d.withMean(keys.Mean), nil
	case math.Abs(keys.Mean/d.Mean-1) > 1e-9:
		return d, keyErrorf("mean", "%s is not midway between min and max, which is %s; give the mean or the ends", form.Spell(keys.Mean), form.Spell(d.Mean))
	}
	return d, nil
}

// shape returns the distribution. Its mean is 0 unless the keys settle it.
func (keys *distributionKeys) shape() (Distribution, *KeyError) {
	d := Distribution{Family: keys.Dist, CV: keys.CV, Shape: keys.Shape}
	switch {
	case d.Family == Hyperexponential && d.CV < 1:
		return d, keyErrorf("cv", "a hyperexponential needs a cv of at least 1, found %s; use gamma for less", form.Spell(d.CV))
	case d.Family == Empirical:
		return empirical(keys.Values, keys.Weights)
	case keys.Min != nil && keys.Max == nil:
		return d, keyErrorf("min", `needs "max" beside it`)
	case keys.Max == nil:
		return d, nil
	case *keys.Max < tiniest:
		return d, tooSmall("max", *keys.Max)
	case keys.Min != nil && *keys.Min > *keys.Max:
		return d, keyErrorf("max", "%s is below min, which is %s", form.Spell(*keys.Max), form.Spell(*keys.Min))
	case keys.Min != nil:
		d.Min = *keys.Min
	}
	d.Max = *keys.Max
	d.Mean = (d.Min + d.Max) / 2
	return d, nil
}

func empirical(values, weights []float64) (Distribution, *KeyError) {
	if weights == nil {
		weights = slices.Repeat([]float64{1}, len(values))
	}
	d := Distribution{Family: Empirical, Values: values, Weights: weights}
	if len(weights) != len(values) {
		return d, keyErrorf("weights", "has %d weights for %d values; give one for each", len(weights), len(values))
	}
	var sum, total float64
	for i, weight := range weights {
		sum += weight * values[i]
		total += weight
	}
	if total == 0 {
		return d, keyErrorf("weights", "all are 0; give some value a weight")
	}
	if d.Mean = sum / total; d.Mean < tiniest {
		return d, keyErrorf("values", "their mean must be above 0, and at least 1e-30")
	}
	return d, nil
}

// withMean stretches the distribution to a mean.
func (d Distribution) withMean(mean float64) Distribution {
	switch {
	case d.Mean == mean:
	case d.Mean > 0:
		stretch := mean / d.Mean
		d.Min, d.Max, d.Values = d.Min*stretch, d.Max*stretch, slices.Clone(d.Values)
		for i := range d.Values {
			d.Values[i] *= stretch
		}
	case d.Family == Uniform:
		d.Max = 2 * mean
	}
	d.Mean = mean
	return d
}
