package outcome

import (
	"errors"
	"fmt"

	"github.com/losslab/losslab/experiments/internal/estimate"
	"github.com/losslab/losslab/experiments/internal/metrics"
	"github.com/losslab/losslab/experiments/internal/outcome/wire"
	"github.com/losslab/losslab/sim"
)

// The first byte of a result is its format.
const (
	// untagged is one point: its first five sections, without tags or lengths.
	untagged         = 1
	untaggedSections = 5
	// tagged is a list of points, each a record of sections.
	tagged = 2
)

// Encode returns the result of a task that answers these points.
func Encode(points ...Point) []byte {
	return append([]byte{tagged}, wire.Encode(func(c *wire.Codec) { wire.List(c, &points, visitPoint) })...)
}

// Decode reads a result of any format, which should answer so many points.
func Decode(result []byte, count int) (points []Point, err error) {
	switch {
	case len(result) == 0:
		err = errors.New("its result is empty")
	case result[0] == untagged:
		points = make([]Point, 1)
		err = wire.Decode(result[1:], func(c *wire.Codec) {
			for _, section := range points[0].sections()[:untaggedSections] {
				section.Visit(c)
			}
		})
	case result[0] == tagged:
		err = wire.Decode(result[1:], func(c *wire.Codec) { wire.List(c, &points, visitPoint) })
	default:
		err = fmt.Errorf("its result has format %d, which needs a newer losslab", result[0])
	}
	if err == nil && len(points) != count {
		err = fmt.Errorf("its result answers %d points, not %d", len(points), count)
	}
	return points, err
}

func visitPoint(c *wire.Codec, p *Point) { wire.Sections(c, p.sections()...) }

// sections lays out a point. Run folders store them, so a released section never
// changes: whatever is new gets a section of its own, at the end. They are read
// in order, so a later one may add fields to the lists of an earlier.
func (p *Point) sections() []wire.Section {
	return []wire.Section{
		{Tag: 1, Visit: func(c *wire.Codec) { wire.List(c, &p.Replications, visitReplication) }},
		{Tag: 2, Visit: func(c *wire.Codec) { visitSubject(c, &p.Subject) }},
		{Tag: 3, Visit: func(c *wire.Codec) { wire.List(c, &p.Models, visitSolved) }},
		{Tag: 4, Visit: func(c *wire.Codec) { wire.List(c, &p.Remarks, visitRemark) }},
		{Tag: 5, Visit: func(c *wire.Codec) { wire.List(c, &p.Explanations, wire.Text) }},
		{Tag: 6, Visit: p.visitForSearch},
		{Tag: 7, Visit: p.visitUnitPricesAndBatches},
		{Tag: 8, Visit: p.visitDecisiveRemarks},
		{Tag: 9, Visit: p.visitWaits},
		{Tag: 10, Visit: p.inEachBatch(visitPlaced)},
		{Tag: 11, Visit: p.inEachBatch(visitPassedOver)},
		{Tag: 12, Visit: p.visitChains},
		{Tag: 13, Visit: p.visitSplits},
		{Tag: 14, Visit: func(c *wire.Codec) { wire.Int(c, &p.SplitWork) }},
	}
}

// inEachBatch makes a section of what it adds to every batch of every replication.
func (p *Point) inEachBatch(visit func(*wire.Codec, *sim.Tally)) func(*wire.Codec) {
	return func(c *wire.Codec) {
		for _, replication := range p.Replications {
			for i := range replication.Batches {
				visit(c, &replication.Batches[i])
			}
		}
	}
}

func visitPlaced(c *wire.Codec, t *sim.Tally) { wire.List(c, &t.Placed, wire.Int) }

func visitPassedOver(c *wire.Codec, t *sim.Tally) { wire.Int(c, &t.PassedOver) }

func (p *Point) visitForSearch(c *wire.Codec) {
	wire.Bool(c, &p.Invalid)
	for i := range p.Models {
		wire.Float(c, &p.Models[i].CostDetail)
		wire.Bool(c, &p.Models[i].Advice)
	}
}

func (p *Point) visitUnitPricesAndBatches(c *wire.Codec) {
	wire.Int(c, &p.Subject.TimeUnit)
	wire.Bool(c, &p.Subject.Prices.ByGroup)
	wire.Floats(c, &p.Subject.Prices.Fleet, &p.Subject.Prices.Switched)
	for i := range p.Subject.Classes {
		wire.Float(c, &p.Subject.Classes[i].Batch)
	}
}

func (p *Point) visitDecisiveRemarks(c *wire.Codec) {
	for i := range p.Remarks {
		wire.Bool(c, &p.Remarks[i].Decisive)
	}
}

func (p *Point) visitChains(c *wire.Codec) {
	for i := range p.Replications {
		wire.Bool(c, &p.Replications[i].Chained)
	}
}

func (p *Point) visitSplits(c *wire.Codec) {
	for i := range p.Replications {
		wire.List(c, &p.Replications[i].Splits, func(c *wire.Codec, s *estimate.Split) {
			wire.List(c, &s.Paths, wire.Float)
			wire.Float(c, &s.Unseen)
			wire.Bool(c, &s.Uneven)
		})
	}
}

func visitRemark(c *wire.Codec, r *Remark) {
	wire.Text(c, &r.Text)
	wire.Bool(c, &r.Warning)
}

func visitReplication(c *wire.Codec, r *estimate.Replication) {
	wire.List(c, &r.Batches, visitTally)
	wire.Floats(c, &r.WarmupTime, &r.Memory)
	wire.Int(c, &r.WarmupJobs)
	wire.Bool(c, &r.Drifting)
}

func visitTally(c *wire.Codec, t *sim.Tally) {
	wire.Floats(c, &t.Time, &t.Full, &t.Energy, &t.Queue, &t.Standby)
	wire.Ints(c, &t.Activations, &t.Activated, &t.Deactivated, &t.Migrations)
	wire.List(c, &t.Used, wire.Float)
	wire.List(c, &t.Classes, func(c *wire.Codec, class *sim.ClassTally) {
		wire.Ints(c, &class.Offered, &class.Lost, &class.Started)
		wire.Floats(c, &class.Wait, &class.Utility)
	})
	wire.List(c, &t.Servers, func(c *wire.Codec, server *sim.ServerTally) {
		wire.Floats(c, &server.Busy, &server.Full, &server.Energy)
	})
}

func visitSubject(c *wire.Codec, s *metrics.Subject) {
	wire.List(c, &s.Classes, func(c *wire.Codec, class *metrics.Class) {
		wire.Text(c, &class.Name)
		wire.Floats(c, &class.Rate, &class.MeanService, &class.Revenue)
		wire.List(c, &class.Size, wire.Float)
		wire.Bool(c, &class.TooBig)
	})
	wire.List(c, &s.Resources, func(c *wire.Codec, resource *metrics.Resource) {
		wire.Text(c, &resource.Name)
		wire.Float(c, &resource.Total)
	})
	wire.Int(c, &s.Servers)
	wire.Float(c, &s.PeakPower)
	wire.List(c, &s.Optional, wire.Text)
	wire.Bool(c, &s.PerServer)
}

func visitSolved(c *wire.Codec, s *Solved) {
	wire.Text(c, &s.Method)
	wire.Bool(c, &s.Exact)
	wire.List(c, &s.Values, func(c *wire.Codec, v *metrics.Value) {
		wire.Text(c, &v.Metric)
		wire.Text(c, &v.Scope)
		wire.Float(c, &v.Value)
	})
}
