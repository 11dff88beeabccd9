// Package fifo is a first-in, first-out queue that reuses its memory.
package fifo

// Queue is a ring whose length is a power of two. The zero Queue is empty.
type Queue[T any] struct {
	ring        []T
	front, size int
}

// Len is the number of items.
func (q *Queue[T]) Len() int { return q.size }

// Front is the oldest item. The queue must not be empty.
func (q *Queue[T]) Front() T { return q.ring[q.front] }

// Pop removes and returns the oldest item. The queue must not be empty.
func (q *Queue[T]) Pop() T {
	item := q.Front()
	q.front = (q.front + 1) & (len(q.ring) - 1)
	q.size--
	return item
}

// Push adds an item at the back.
func (q *Queue[T]) Push(item T) {
	if q.size == len(q.ring) {
		grown := make([]T, max(2*q.size, 16))
		copy(grown[copy(grown, q.ring[q.front:]):], q.ring[:q.front])
		q.ring, q.front = grown, 0
	}
	q.ring[(q.front+q.size)&(len(q.ring)-1)] = item
	q.size++
}
