package sim

import (
	"fmt"
	"math"
)

// A run may have freeTicks ticks, and ticksPerJob more for each arrival. Past
// that its interval is surely in the wrong unit, and it would never end.
const (
	freeTicks   = 1e8
	ticksPerJob = 1e4
)

// ticker drives a [Timer].
type ticker struct {
	timer    Timer
	interval float64
	ticks    float64 // so far
	next     float64 // +Inf without a timer
}

func (t *ticker) init(policy Policy) error {
	t.interval = math.Inf(1)
	if t.timer, _ = policy.(Timer); t.timer != nil {
		t.interval = t.timer.Interval()
	}
	if !(t.interval > 0) {
		return fmt.Errorf("the policy's interval is %g; it must be positive", t.interval)
	}
	t.next = t.interval
	return nil
}

func (t *ticker) tick() {
	t.ticks++
	t.next = (t.ticks + 1) * t.interval // A running sum would drift.
	t.timer.Tick()
}

// reaches checks that the ticks up to a time are few enough for so many jobs.
func (t *ticker) reaches(time float64, jobs int64) error {
	if ticks := time / t.interval; ticks > freeTicks+ticksPerJob*float64(jobs) {
		return fmt.Errorf("the policy's interval of %g is too short: %.3g ticks for %d jobs, where the limit is %g and %g more for each job",
			t.interval, ticks, jobs, freeTicks, ticksPerJob)
	}
	return nil
}
