package catalog

import (
	"encoding/binary"
	"math"
	"sync"

	"github.com/losslab/losslab/analytic"
)

// trafficKey names the traffic of some classes. The empty key is that of all
// large fleets.
type trafficKey string

// trafficSlot holds the traffic that was last asked for under a key.
type trafficSlot struct {
	mu      sync.Mutex
	key     trafficKey
	traffic *analytic.Traffic
}

// sharedTraffic returns one traffic for all the points that have these classes,
// so that they share its recursions. Those of a large fleet take so much memory
// that only the latest is kept.
func sharedTraffic(p *Problem, kept []int) (*analytic.Traffic, error) {
	classes := make([]analytic.Class, len(kept))
	for i, k := range kept {
		classes[i] = analytic.Class{Size: p.Classes[k].Size, Load: p.Classes[k].OfferedLoad()}
	}
	encoded := binary.AppendVarint(make([]byte, 0, 128), int64(p.Analytic.MaxStates))
	for _, class := range classes {
		encoded = binary.AppendVarint(encoded, int64(len(class.Size)))
		for _, amount := range class.Size {
			encoded = binary.AppendVarint(encoded, amount)
		}
		encoded = binary.LittleEndian.AppendUint64(encoded, math.Float64bits(class.Load))
	}
	key := trafficKey(encoded)
	slotKey := key
	if largeFleet(p, kept) {
		slotKey = ""
	}
	slot := remember(p, slotKey, func() *trafficSlot { return new(trafficSlot) })
	slot.mu.Lock()
	defer slot.mu.Unlock()
	if slot.key != key {
		traffic, err := analytic.NewTraffic(classes, p.Analytic.MaxStates)
		if err != nil {
			return nil, err
		}
		slot.key, slot.traffic = key, traffic
	}
	return slot.traffic, nil
}

// largeFleet reports whether a recursion over the servers, or over their units
// of some resource, may take more than a few megabytes.
func largeFleet(p *Problem, classes []int) bool {
	const entries = 1 << 18
	for r := range p.Resources {
		if unit := commonUnit(p, classes, r); unit > 0 && totalCapacity(p, r)/float64(unit) > entries {
			return true
		}
	}
	return p.Servers()*len(classes) > entries
}
