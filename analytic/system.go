package analytic

import (
	"errors"
	"fmt"
	"math"
	"math/bits"
	"slices"
)

// Class is a stream of like jobs.
type Class struct {
	// Size is the amount of each resource that a job holds.
	Size []int64
	Load float64
}

// Group is a number of like servers.
type Group struct {
	Count int
	// Capacity is the amount of each resource that one server has.
	Capacity []int64
	// Power, if not empty, is the draw of a server with jobs at evenly spaced
	// utilisations of the first resource, from 0 to 1, so two points make a
	// line. A server with no jobs draws nothing.
	Power []float64
}

const (
	// maxResources lets a set of resources be the bits of one word.
	maxResources = 64
	// maxLoad keeps a load times a size well inside the range of a float.
	maxLoad = 1e100
	// unlimited stands for the slots of a job that needs nothing. No valid
	// load fills them.
	unlimited = 1e200
)

func checkLoad(load float64) error {
	if !(load >= 0 && load <= maxLoad) {
		return fmt.Errorf("the load is %g; it must be from 0 to %g", load, maxLoad)
	}
	return nil
}

func checkAmounts(name string, amounts []int64, resources int) error {
	if len(amounts) != resources {
		return fmt.Errorf("the %s has %d resources; it must have %d", name, len(amounts), resources)
	}
	if least := slices.Min(amounts); least < 0 {
		return fmt.Errorf("the %s is %d; it must be at least 0", name, least)
	}
	return nil
}

func (g Group) check(resources int) error {
	if g.Count < 0 {
		return fmt.Errorf("the count is %d; it must be at least 0", g.Count)
	}
	if len(g.Power) == 1 {
		return errors.New("the power has one point; it needs two or more, or none")
	}
	for _, watts := range g.Power {
		if err := checkAmount("the power", watts); err != nil {
			return err
		}
	}
	return checkAmounts("capacity", g.Capacity, resources)
}

// draw is the power of a server that has jobs, and this much of the first
// resource in use.
func (g Group) draw(used float64) float64 {
	if len(g.Power) == 0 {
		return 0
	}
	if g.Capacity[0] == 0 {
		return g.Power[0]
	}
	position := used / float64(g.Capacity[0]) * float64(len(g.Power)-1)
	below := min(int(position), len(g.Power)-2)
	return g.Power[below] + (position-float64(below))*(g.Power[below+1]-g.Power[below])
}

// share is the utilisation that one job adds to a server: the mean over the
// resources that the server has.
func (g Group) share(size []int64) float64 {
	sum, resources := 0.0, 0
	for r, capacity := range g.Capacity {
		if capacity > 0 {
			sum += float64(size[r]) / float64(capacity)
			resources++
		}
	}
	return sum / float64(max(resources, 1))
}

func fits(size, room []int64) bool {
	for r, amount := range size {
		if amount > room[r] {
			return false
		}
	}
	return true
}

// slots is the number of jobs of one size that fit in a capacity.
func slots(size, capacity []int64) float64 {
	most := unlimited
	for r, amount := range size {
		if amount > 0 {
			most = min(most, float64(capacity[r]/amount))
		}
	}
	return most
}

// fleetSlots is the number of jobs of one size that fit on all the servers.
func fleetSlots(size []int64, fleet []Group) float64 {
	total := 0.0
	for _, group := range fleet {
		total += float64(group.Count) * slots(size, group.Capacity)
	}
	return total
}

// fleetCapacity is the amount of one resource on all the servers.
func fleetCapacity(resource int, fleet []Group) float64 {
	total := 0.0
	for _, group := range fleet {
		total += float64(group.Count) * float64(group.Capacity[resource])
	}
	return total
}

func fleetSize(fleet []Group) int {
	total := 0
	for _, group := range fleet {
		total += group.Count
	}
	return total
}

// fleetRange returns the servers from one index up to another.
func fleetRange(fleet []Group, from, to int) []Group {
	var part []Group
	for _, group := range fleet {
		count := group.Count
		if group.Count = min(to, count) - max(from, 0); group.Count > 0 {
			part = append(part, group)
		}
		from, to = from-count, to-count
	}
	return part
}

func hasPower(fleet []Group) bool {
	return slices.ContainsFunc(fleet, func(g Group) bool { return len(g.Power) > 0 })
}

// addProduct returns sum + a×b, or an error if that overflows.
func addProduct(sum, a, b int64) (int64, error) {
	if high, low := bits.Mul64(uint64(a), uint64(b)); high != 0 || low > uint64(math.MaxInt64-sum) {
		return 0, fmt.Errorf("%w: its total capacity does not fit in 63 bits", ErrTooLarge)
	}
	return sum + a*b, nil
}

// compareProducts compares a×b with c×d exactly. None may be negative.
func compareProducts(a, b, c, d int64) int {
	leftHigh, leftLow := bits.Mul64(uint64(a), uint64(b))
	rightHigh, rightLow := bits.Mul64(uint64(c), uint64(d))
	return slices.Compare([]uint64{leftHigh, leftLow}, []uint64{rightHigh, rightLow})
}

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
