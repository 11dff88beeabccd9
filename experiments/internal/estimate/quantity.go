package estimate

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Quantity is Offset plus a weighted sum of readings divided by another
// reading. Every metric has this form, and is estimated as a ratio of totals.
type Quantity struct {
	Offset float64
	Terms  []Term
	Per    Reading
	// Percentile, if set, takes the place of Offset and Terms.
	Percentile *Percentile
	// Min and Max are the values that the quantity can take, if Min < Max. No
	// interval goes beyond them.
	Min, Max float64
	// Capped keeps the value itself from passing Max, as a share may by rounding,
	// or by counting jobs that arrived before the run began.
	Capped bool
	// Events says that the quantity only measures the events of its one term, as
	// blocking measures losses. It confirms nothing if few of them were seen.
	Events bool
}

// limits returns the least and the most that the quantity can be.
func (q Quantity) limits() (least, most float64) {
	switch {
	case len(q.Terms) == 0 && q.Percentile == nil:
		return q.Offset, q.Offset
	case q.Min < q.Max:
		return q.Min, q.Max
	}
	return math.Inf(-1), math.Inf(1)
}

// Term is one reading in a [Quantity].
type Term struct {
	Weight float64
	Of     Reading
	// Burst marks a reading that may be rare. It is a cautious guess at how
	// much one independent burst of events adds, for when too few were seen
	// to measure that.
	Burst float64
	// Count says that the reading counts events, so that no burst is less
	// than one. A few small counts can be equal by chance, and show no variance.
	Count bool
	// LongTailed says that a few of the bursts are far larger than the rest, as
	// the waiting in a queue's longest busy periods is.
	LongTailed bool
	// LongJobs, if set, says that the reading grows with the waiting behind the
	// longest services, from Floor for each unit of Per where no job waits.
	LongJobs *LongJobs
	Floor    float64
	// Ceiling, if set, is the most that the reading can be for each unit of
	// Per. Near it, the shortfall is the rare thing.
	Ceiling float64
	// Level, if set, is where the reading rests for most of the run, as the
	// power of a server that is seldom empty. A dip and a rise are then each rare.
	Level float64
	// Discord, if set, takes the place of Burst in a paired difference. It is a
	// guess at what a burst of jobs adds that one system serves and the other loses.
	Discord float64
	// Remainder, if set, reads the cause of the noise that controls cannot explain, as
	// lost jobs are for the revenue. The batches must show some for it to be measured.
	Remainder Reading
	// PricesLosses says that the reading is all the lost jobs, and that Per is the time.
	PricesLosses bool
	// Effects say how far the regimes that a run may have missed move the reading.
	Effects []Effect
}

// Estimate estimates a quantity. It reports false where the quantity has no
// value, as the blocking of a class that never arrived.
func (s Sample) Estimate(q Quantity) (Estimate, bool) {
	e, _ := s.linearise(q)
	return e, e.Batches > 0
}

// linearise returns the estimate, and each batch's residual: how far its terms
// are from what the overall ratio predicts for a batch of its size.
func (s Sample) linearise(q Quantity) (Estimate, []float64) {
	if q.Percentile != nil {
		return s.percentile(q)
	}
	n := len(s.batches)
	buffer := make([]float64, 3*n)
	per, values, residuals := buffer[:n], buffer[n:2*n], buffer[2*n:]
	for i := range s.batches {
		per[i] = q.Per(&s.batches[i])
	}
	total := floats.Sum(per)
	if total <= 0 {
		return Estimate{}, nil
	}
	e := Estimate{Value: q.Offset, Batches: n, min: q.Min, max: q.Max, events: q.Events && len(q.Terms) == 1}
	for _, term := range q.Terms {
		if term.Weight == 0 {
			continue
		}
		for i := range s.batches {
			values[i] = term.Of(&s.batches[i])
		}
		rarities := s.rarities(term, values, per, q.Events)
		for _, f := range term.Effects {
			if f.rare() {
				e.effects = append(e.effects, f.scaled(term.Weight/total))
			}
		}
		mean := floats.Sum(values) / total
		for i := range values {
			values[i] = (values[i] - mean*per[i]) / total
		}
		if s.regression.suits(term, rarities) {
			mean = e.control(s, term, mean, values, per, rarities)
		}
		if term.LongJobs != nil {
			e.exposures = append(e.exposures, exposure{LongJobs: term.LongJobs, amount: term.Weight * max(0, mean-term.Floor)})
		}
		e.rarities = append(e.rarities, rarities...)
		e.Value += term.Weight * mean
		floats.AddScaled(residuals, term.Weight, values)
	}
	if q.Min < q.Max && q.Min >= 0 { // rounding must not make an amount negative
		e.Value = max(e.Value, 0)
	}
	if e.controls > 0 && q.Min < q.Max {
		e.Value = min(max(e.Value, q.Min), q.Max)
	}
	if q.Capped {
		e.Value = min(e.Value, q.Max)
	}
	e.StdErr = standardError(residuals, s.correction)
	if e.StdErr < rounding*math.Abs(e.Value)/1000 {
		e.StdErr = 0
	}
	return e, residuals
}

// standardError is that of an estimate whose error is the sum of the residuals.
// Correction is the factor by which their correlation understates the variance.
func standardError(residuals []float64, correction float64) float64 {
	n := float64(len(residuals))
	if n < 2 {
		return 0
	}
	return floats.Norm(residuals, 2) * math.Sqrt(correction*n/(n-1))
}
