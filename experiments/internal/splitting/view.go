package splitting

import (
	"slices"
)

// view is the part of a fleet that one [gauge] watches.
//
// A class may be lost in several ways: for want of one resource or another, or on one sort of
// server or another. A gauge of the whole sees only the way that is nearest, which need not
// be the likeliest, and would give a precise value that is far too low. So each way has a view.
type view struct {
	servers []bool
	// resource is the only one that counts, or everyResource.
	resource int
}

const (
	everyResource = -1
	mostViews     = 8
)

// views lists those of a class, the whole first.
func (s *System) views(class int) ([]view, error) {
	var resources []int
	for r, amount := range s.size(class) {
		if kept := s.reserve(class); amount > 0 || kept != nil && kept[r] > 0 {
			resources = append(resources, r)
		}
	}
	if len(resources) < 2 {
		resources = []int{everyResource}
	}
	views := []view{{s.open[class], everyResource}}
	sorts := s.sorts(class)
	if len(sorts)*len(resources) == 1 {
		return views, nil
	}
	for _, servers := range sorts {
		for _, r := range resources {
			views = append(views, view{servers, r})
		}
	}
	if len(views) > mostViews {
		return nil, errManyWays
	}
	return views, nil
}

// sorts divides a class's servers into like ones, where a few full servers can lose a job.
// It stops once there are too many.
func (s *System) sorts(class int) (sorts [][]bool) {
	if s.Draws == 0 {
		return [][]bool{s.open[class]}
	}
	type sort struct {
		capacity []int64
		weight   float64
	}
	var known []sort
	server := 0
	for _, group := range s.config.Groups {
		for end := server + group.Count; server < end && len(sorts) < mostViews; server++ {
			own := sort{group.Capacity, 1}
			if s.Weights != nil {
				own.weight = s.Weights[server]
			}
			if !s.open[class][server] || own.weight == 0 {
				continue
			}
			i := slices.IndexFunc(known, func(other sort) bool { return other.weight == own.weight && slices.Equal(other.capacity, own.capacity) })
			if i < 0 {
				i, known, sorts = len(known), append(known, own), append(sorts, make([]bool, len(s.open[class])))
			}
			sorts[i][server] = true
		}
	}
	return sorts
}
