// Package sim is the event engine: a clock, the servers, the pending
// departures, and the interfaces through which jobs and policies plug in.
package sim

// Servers is the state of the fleet, as a policy sees it. Servers are counted
// from 0. The slices that its methods return must not be changed.
type Servers struct {
	resources int
	groups    []Group
	group     []int32 // of each server
	room      []int64 // server*resources + resource
	kinds     Kinds
}

// Len is the number of servers.
func (s *Servers) Len() int { return len(s.group) }

// Resources is the number of resources.
func (s *Servers) Resources() int { return s.resources }

// Groups are the groups of like servers, in order.
func (s *Servers) Groups() []Group { return s.groups }

// Capacity is the amount of each resource that a server has.
func (s *Servers) Capacity(server int) []int64 { return s.groups[s.group[server]].Capacity }

// Room is the amount of each resource that is free on a server.
func (s *Servers) Room(server int) []int64 {
	return s.room[server*s.resources:][:s.resources]
}

// Kinds is the number of kinds of job.
func (s *Servers) Kinds() int { return len(s.kinds.Class) }

// Class is the class of a kind of job.
func (s *Servers) Class(kind int32) int { return int(s.kinds.Class[kind]) }

// Size is the amount of each resource that a kind of job needs.
func (s *Servers) Size(kind int32) []int64 {
	return s.kinds.Sizes[int(kind)*s.resources:][:s.resources]
}

// Fits reports whether a server has room for a kind of job.
func (s *Servers) Fits(kind int32, server int) bool {
	room := s.Room(server)
	for r, need := range s.Size(kind) {
		if need > room[r] {
			return false
		}
	}
	return true
}
