package splitting

import (
	"context"
	"math"
)

const (
	pilotPaths = 4
	// mostNewLevels bounds one step of the pilot, since the highest scores that it saw say least.
	mostNewLevels = 3
	// It takes someLosses to say how rare they are, and enoughLosses to end the pilot.
	someLosses, enoughLosses = 16, 64
	// A pilot that comes no nearer to a loss doubles its paths' length, but without a loss only so often.
	mostDoublings = 8
	// A main path is measured for warmupsMeasured times its warm-up, and for at least fewestArrivals.
	warmupsMeasured, fewestArrivals = 10, 2048
	// It meets each jump fewestJumps times on average. Its warm-up has gapsToSettle of any gap with a memory.
	fewestJumps, gapsToSettle = 2, 8
	// The pilot goes to the floor raised to this power. Where its scores miss the likeliest
	// way, it underrates how often it got there, and by more the further it went.
	floorPower = 1.6
)

// pilot sets the levels. Each round splits by the levels of the last, and so sees
// a few levels further. Its paths are none of those that are measured.
func (a *ascent) pilot(ctx context.Context, p *purse) error {
	a.ladder, a.surveying = groundLevel(), true
	a.setLength(max(a.fillTime(), a.Settling, gapsToSettle*a.longestGap()), fewestArrivals/a.rate())
	a.setLength(a.warmup, max(a.length, fewestJumps/a.rarestJump(fewestJumps/a.length)))
	shortest := a.length
	floor := -floorPower * math.Log(a.goal.Floor)
	s := survey{deepest: floor}
	for doublings := 0; ; {
		// A pilot is of no use if not even the shortest round could follow it.
		if float64(p.spent.Load())+groups*max(shortest*a.rate(), a.pathWork/4) > float64(p.most) {
			return ErrSpent
		}
		trails, err := a.round(ctx, pilotPaths, p)
		if err != nil {
			return err
		}
		seen, losing := sumOf(trails, a.class)
		a.guess = seen.blocking
		s.tails, s.arrivals = seen.tails, pilotPaths*a.length*a.rate()
		firstLosses := seen.losses >= someLosses && s.deepest == floor && a.guess[a.class] > math.Exp(-floor)
		if seen.losses >= someLosses {
			stay := max(1, seen.top.arrivals/max(1, seen.top.entries)) / a.rate()
			s.deepest, s.last = min(floor, -math.Log(a.guess[a.class])), max(0, -math.Log(stay*a.Classes[a.class].Rate))
		}
		before := a.ladder.top()
		most := min(before+mostNewLevels, a.mostLevels())
		a.ladder = newLadder(s, a.importance.depths(), most)
		// A queue may take far longer to fill than its jobs stay.
		climb := 2 * seen.top.climbs / max(1, seen.top.arrivals)
		if a.config.Queue != nil && 2*climb > a.warmup {
			a.setLength(3*min(climb, a.warmup), a.length)
		}
		switch {
		case seen.losses >= enoughLosses && 2*losing > pilotPaths && a.ladder.top() < before+mostNewLevels:
			// A round has eight times the pilot's paths, and would otherwise see far more losses than it needs.
			a.surveying = false
			a.setLength(a.warmup, max(shortest, a.length/4))
			return nil
		case a.ladder.rarity >= floor && pilotPaths*a.length*a.Classes[a.class].Rate >= enoughLosses:
			a.tooRare = true
			return nil
		case a.ladder.top() > before, firstLosses:
		case doublings >= mostDoublings && seen.losses == 0:
			return errStuck
		default:
			doublings++
			a.setLength(a.warmup, 2*a.length)
		}
	}
}

func (c *course) setLength(warmup, least float64) {
	c.warmup, c.length = warmup, max(warmupsMeasured*warmup, least)
	if c.Cycle > 0 {
		c.length = math.Ceil(c.length/c.Cycle) * c.Cycle
	}
}

// mostLevels bounds the memory of a path, which holds a snapshot for each level.
func (s *System) mostLevels() int {
	const mostBytes, jobBytes, amountBytes = 1 << 28, 64, 24
	bytes := float64(len(s.open[0]) * (s.resources() + 1) * amountBytes)
	for _, class := range s.Classes {
		bytes += 2 * class.load() * jobBytes
	}
	if q := s.config.Queue; q != nil {
		bytes += float64(min(q.Limit, 1<<16) * jobBytes)
	}
	return int(mostBytes / bytes)
}

// sumOf pools some trails, and counts those that lost a job of the class.
func sumOf(trails []trail, class int) (sum trail, losing int) {
	sum.blocking = make([]float64, len(trails[0].blocking))
	for i, t := range trails {
		for c, blocking := range t.blocking {
			sum.blocking[c] += blocking / float64(len(trails))
		}
		if t.blocking[class] > 0 {
			losing++
		}
		sum.losses += t.losses
		sum.top = topLevel{sum.top.entries + t.top.entries, sum.top.arrivals + t.top.arrivals, sum.top.climbs + t.top.climbs}
		if i == 0 {
			sum.tails = t.tails
			continue
		}
		for m := range sum.tails {
			sum.tails[m].merge(&t.tails[m])
		}
	}
	return sum, losing
}
