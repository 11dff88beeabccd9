package splitting

import (
	"math"
	"sort"

	"github.com/losslab/losslab/workloads"
)

// tide scores a state by how far its work is above what is usual for the moment. Where
// the load rises by the clock, a loss at the peak needs a crowd that gathers before it,
// while the servers still have much room.
type tide []tideClass

type tideClass struct {
	// work is what a job counts for. It is 0 for a class whose arrivals go by a clock of
	// their own, since what is usual for it is not known.
	work float64
	// usual is the mean number of jobs at each of some times in a period, from 0 to its end.
	times, usual []float64
}

// tideSign returns nil if the rates are steady, or nothing is left to score.
func tideSign(s *System) sign {
	t, varies, counts := make(tide, len(s.Classes)), false, false
	for c, class := range s.Classes {
		if !s.runs(c) {
			continue
		}
		switch instants := class.instants().(type) {
		case workloads.Renewal:
			varies = true
			continue
		case workloads.Framed:
			varies = true
			t[c].tabulate(class, instants.Frames, s.fillTime())
		default:
			t[c].times, t[c].usual = []float64{0}, []float64{class.load()}
		}
		t[c].work = s.shareOfFleet(c)
		counts = counts || t[c].work > 0
	}
	if !varies || !counts {
		return nil
	}
	return t.score
}

// shareOfFleet is the largest share of any of the fleet's resources that a job of a class takes.
func (s *System) shareOfFleet(class int) (share float64) {
	for r, amount := range s.size(class) {
		total := 0.0
		for _, group := range s.config.Groups {
			total += float64(group.Count) * float64(group.Capacity[r])
		}
		share = max(share, float64(amount)/max(total, 1))
	}
	return share
}

// tabulate looks most closely at the start of each frame, from which the jobs follow its rate within some time.
func (k *tideClass) tabulate(class Class, frames []workloads.Frame, settling float64) {
	const timesInAFrame = 12
	period, instants := 0.0, 0.0
	for _, frame := range frames {
		period, instants = period+frame.Length, instants+frame.Rate*frame.Length
	}
	start, meanRate := 0.0, instants/period
	for i, frame := range frames {
		for step := range timesInAFrame {
			into := min(frame.Length, settling) * math.Pow(float64(step)/timesInAFrame, 2)
			k.times, k.usual = append(k.times, start+into), append(k.usual, class.load()*recentRate(class.Service, frames, i, into, meanRate)/meanRate)
		}
		start += frame.Length
	}
	k.times, k.usual = append(k.times, period), append(k.usual, k.usual[0])
}

// recentRate is the mean of the rates up to some time into a frame, each weighted by the
// share of the running jobs that came then. The distant past counts at the mean rate.
func recentRate(service workloads.Distribution, frames []workloads.Frame, frame int, into, meanRate float64) (rate float64) {
	const mostFrames, negligible = 256, 1e-3
	age, older := into, 1.0
	for back := 0; back < mostFrames && older > negligible; back++ {
		before := service.Tail(age)
		rate, older = rate+frames[frame].Rate*(older-before), before
		frame = (frame + len(frames) - 1) % len(frames)
		age += frames[frame].Length
	}
	return rate + older*meanRate
}

func (k *tideClass) usualAt(now float64) float64 {
	if len(k.times) == 1 {
		return k.usual[0]
	}
	phase := math.Mod(now, k.times[len(k.times)-1])
	i := sort.Search(len(k.times)-1, func(i int) bool { return k.times[i] > phase })
	return k.usual[i-1] + (k.usual[i]-k.usual[i-1])*(phase-k.times[i-1])/(k.times[i]-k.times[i-1])
}

// score compares square roots, on which a crowd of Poisson arrivals is about as rare at any load.
func (t tide) score(w *world) int64 {
	const steps = 1 << 24
	var present, usual float64
	for c := range t {
		if k := &t[c]; k.work > 0 {
			present, usual = present+k.work*float64(w.census.cohorts[c].live), usual+k.work*k.usualAt(w.now)
		}
	}
	return int64((math.Sqrt(present) - math.Sqrt(usual)) * steps)
}
