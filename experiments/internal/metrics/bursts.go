package metrics

import "math"

// bursts holds cautious guesses at what one spell of congestion adds to each
// tally. They set the upper bounds of events that a run saw seldom or never.
type bursts struct {
	// jobs are lost or queued in a spell, and it lasts for time.
	jobs, time float64
	// stay is how long one job may keep a server busy.
	stay float64
}

// guessBursts rests on the Erlang system: near its capacity a spell loses of
// the order of the square root of the load, and fewer where losses are rare.
// A queue lengthens the spells by about twice its mean.
func guessBursts(s *Subject, meanQueue float64) bursts {
	load := s.OfferedLoad()
	b := bursts{jobs: 1 + math.Sqrt(load) + 2*meanQueue}
	for _, class := range s.Classes {
		if class.Rate > 0 {
			b.stay = max(b.stay, class.MeanService)
		}
	}
	b.time = b.stay * min(1, b.jobs/load)
	if load == 0 {
		b.time = 0
	}
	return b
}
