// Package saved keeps the copies of its state that a [sim.Rewinder] saves.
package saved

// Values holds a value for each slot.
type Values[T any] []T

// At returns a slot's value, which is zero at first. It is valid until the next call.
func (s *Values[T]) At(slot int) *T {
	for slot >= len(*s) {
		*s = append(*s, *new(T))
	}
	return &(*s)[slot]
}

// Slices holds a copy of a slice for each slot, and reuses its memory.
type Slices[T any] struct{ copies Values[[]T] }

// Save copies a slice to a slot.
func (s *Slices[T]) Save(slot int, from []T) {
	kept := s.copies.At(slot)
	*kept = append((*kept)[:0], from...)
}

// Restore makes a slice equal to the copy in a slot.
func (s *Slices[T]) Restore(slot int, to *[]T) { *to = append((*to)[:0], s.copies[slot]...) }
