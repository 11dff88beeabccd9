package sim_test

import (
	"testing"

	"github.com/losslab/losslab/sim"
)

// Every result depends on these bits. They were worked out from the definitions
// of SHA-256 and PCG XSL RR 128/64, without this package.
func TestStreamsArePinned(t *testing.T) {
	for _, c := range []struct {
		stream *sim.Stream
		want   [3]uint64
	}{
		{sim.Streams{Seed: 1, Replication: 0}.Source("arrivals", 0), [3]uint64{0xe4a8d85b963e1ae4, 0xa1d0c12a4556fa89, 0xea3ee917a38b94e6}},
		{sim.Streams{Seed: 18446744073709551615, Replication: 7}.Source("service", 3), [3]uint64{0x70eff770dd3d3e0b, 0xdd7242e2990eefa6, 0xc870558bdadbaf29}},
	} {
		if got := [3]uint64{c.stream.Uint64(), c.stream.Uint64(), c.stream.Uint64()}; got != c.want {
			t.Errorf("got %#x, want %#x", got, c.want)
		}
	}
}

func TestNeighbouringStreamsShareNothing(t *testing.T) {
	seen := map[uint64]bool{}
	for n := range 1000 {
		for _, purpose := range []string{"arrivals", "service"} {
			stream := sim.Streams{Seed: uint64(n % 10), Replication: n / 10 % 10}.Source(purpose, n/100)
			for range 20 {
				seen[stream.Uint64()] = true
			}
		}
	}
	if len(seen) != 40_000 {
		t.Errorf("40,000 draws have %d values", len(seen))
	}
}
