package sim

import (
	"crypto/sha256"
	"encoding/binary"

	pcg "golang.org/x/exp/rand" //nolint:staticcheck // Deprecated upstream; a test pins the stream, so it can be swapped.
)

// Streams names the random streams of one replication. A stream depends on
// these fields and on its purpose, and on nothing else.
type Streams struct {
	Seed        uint64
	Replication int
}

// Source returns the start of the stream for a purpose. The index tells apart
// the streams of one purpose, such as one for each class.
func (s Streams) Source(purpose string, index int) *Stream {
	// Hashing scatters the starting points over the whole period of 2^128,
	// however alike the names are.
	name := make([]byte, 0, 64)
	for _, n := range [...]uint64{s.Seed, uint64(s.Replication), uint64(index)} {
		name = binary.BigEndian.AppendUint64(name, n)
	}
	state := sha256.Sum256(append(name, purpose...))
	stream := new(Stream)
	_ = stream.pcg.UnmarshalBinary(state[:16]) // It fails only on fewer than 16 bytes.
	return stream
}

// Stream is a stream of random bits from the generator PCG XSL RR 128/64. It
// is a [math/rand/v2.Source].
type Stream struct {
	pcg pcg.PCGSource
}

// Uint64 returns the next 64 bits.
func (s *Stream) Uint64() uint64 { return s.pcg.Uint64() }
