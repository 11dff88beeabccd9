package sim

// occupy puts a job on a server (n = 1) or takes one off (n = -1). It returns
// the least room left in any resource, which is negative if the server is overfull.
func (y *System) occupy(kind int32, server int, n int64) (left int64) {
	s := &y.servers
	if s.resources == 1 {
		left = y.occupyPlain(server, n*y.kinds[kind].size)
	} else {
		room, size := s.Room(server), s.Size(kind)
		left = room[0] - n*size[0]
		for r, need := range size {
			room[r] -= n * need
			left = min(left, room[r])
		}
		y.vacancy.set(server, y.vacancy.sizes.AnyFits(room))
	}
	if s.jobs != nil {
		s.jobs[server] += int32(n)
		if y.meter != nil {
			y.meter.update(y.now, server)
		}
	}
	return left
}

// occupyPlain is all that occupy has to do for one resource, when the jobs on
// each server are not counted. It is small enough to be inlined.
func (y *System) occupyPlain(server int, amount int64) (left int64) {
	room := &y.servers.room[server]
	before := *room
	*room = before - amount
	y.vacancy.servers += y.vacancy.isFull(before) - y.vacancy.isFull(*room)
	return *room
}

// serverOf is the server that a running job is on.
func (y *System) serverOf(d departure) int {
	if y.migrator != nil {
		return int(y.placements.jobs[d.holder()].server)
	}
	return int(d.holder())
}

// countJobs begins to keep the number of jobs on each server.
func (y *System) countJobs() {
	// Under a Migrator there are placements, which also have the jobs that a Path has deferred.
	jobs := y.placements.count(y.servers.Len())
	if y.migrator == nil {
		y.departures.all(func(d departure) { jobs[d.holder()]++ })
	}
	y.servers.jobs, y.plain, y.bare = jobs, false, false
}

// A fleet with at most cachedAmounts entries of room fits in the cache, and needs
// no prefetch.
const cachedAmounts = 1 << 14

// prefetch reads the memory that these departures will need, to bring it into the
// cache. In one tight loop the cache misses overlap; the event loop would wait for
// each in turn.
func (y *System) prefetch(soon []departure) {
	s, sum := &y.servers, int64(0)
	for _, d := range soon {
		server := y.serverOf(d)
		sum += s.room[server*s.resources]
		if s.jobs != nil {
			sum += int64(s.jobs[server])
		}
	}
	y.prefetched = sum
}
