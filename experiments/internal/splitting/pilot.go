package splitting

import (
	"context"
	"errors"
	"math"
)

const (
	pilotPaths = 4
	// mostNewLevels bounds one step of the pilot, since the highest scores that it saw say least.
	mostNewLevels = 3
	// It takes someLosses to say how rare they are, and enoughLosses to end the pilot.
	someLosses, enoughLosses = 16, 64
	// A pilot that comes no nearer to a loss doubles its paths' length, but only so often.
	mostDoublings = 8
	// A main path is measured for warmupsMeasured times its warm-up, and for at least fewestArrivals.
	warmupsMeasured, fewestArrivals = 10, 2048
	// belowFloor is how far under the floor the pilot goes, as it may underrate how often it got there.
	belowFloor = 1e-3
)

var errStuck = errors.New("its copies came no nearer to a loss")

// pilot sets the levels. Each round splits by the levels of the last, and so sees
// a few levels further. Its paths are none of those that are measured.
func (a *ascent) pilot(ctx context.Context, p *purse) error {
	a.ladder, a.surveying = groundLevel(), true
	a.setLength(max(a.fillTime(), a.Settling, 8*a.longestGap()), fewestArrivals/a.rate())
	floor := -math.Log(belowFloor * a.goal.Floor)
	for doublings := 0; ; {
		trails, err := a.round(ctx, pilotPaths, p)
		if err != nil {
			return err
		}
		seen, losing := sumOf(trails, a.class)
		a.guess = seen.blocking
		s := survey{tails: seen.tails, arrivals: pilotPaths * a.length * a.rate(), deepest: floor, lossRarity: math.Inf(1)}
		if blocking := a.guess[a.class]; seen.losses >= someLosses {
			s.deepest, s.lossRarity = min(floor, -math.Log(blocking)), -math.Log(blocking*a.Classes[a.class].Rate/a.rate())
		}
		before := a.ladder.top()
		most := min(before+mostNewLevels, a.mostLevels())
		a.ladder = newLadder(s, a.outlooks, most)
		// A queue may take far longer to fill than its jobs stay.
		climb := seen.climb.total / max(seen.climb.weight, 1)
		if a.config.Queue != nil && 2*climb > a.warmup {
			a.setLength(3*climb, a.length)
		}
		switch {
		case seen.losses >= enoughLosses && 2*losing > pilotPaths && a.ladder.top() < before+mostNewLevels:
			a.surveying = false
			return nil
		case a.ladder.rarity >= floor && pilotPaths*a.length*a.Classes[a.class].Rate >= enoughLosses:
			a.tooRare = true
			return nil
		case a.ladder.top() > before:
		case doublings == mostDoublings:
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
	bytes := float64(len(s.open[0]) * s.resources() * amountBytes)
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
		sum.losses, sum.climb.total, sum.climb.weight = sum.losses+t.losses, sum.climb.total+t.climb.total, sum.climb.weight+t.climb.weight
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
