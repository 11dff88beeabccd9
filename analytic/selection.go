package analytic

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
)

// Selection chooses how many of a row of servers to deploy, for the most utility
// for each server. Its first step finds the fewest that meet two limits, by the
// [FrameMixture] of Erlang B with one job to a server. Its second tries every
// number from there on, with the users placed by [Assign].
//
// It costs one assignment for each number of servers.
//
// References:
//   - Pietowski, Vien and Phan (2019), doi:10.4108/eai.24-10-2019.161367,
//     algorithm 1. The utilisation is the mean share of busy servers, for which
//     its equations 15 and 16 lack a factor k.
type Selection struct {
	// Frames hold the arrival rates, with lengths in proportion to their weights.
	Frames      []Frame
	MeanService float64
	// MaxFull limits the share of time that every server is busy, and
	// MaxUtilization the mean share of servers that are.
	MaxFull, MaxUtilization float64
	// Servers is the most that may be deployed. The first n are, for any n.
	Servers int
	Users   []User
	// UsersPerServer is how many users one server can be assigned.
	UsersPerServer float64
}

// User is one user of one service.
type User struct {
	Utility Utility
	// Latency has an entry for each server.
	Latency []float64
}

// SelectionSolution is the answer to a [Selection].
type SelectionSolution struct {
	// Fewest is the least number of servers that meets the limits, and Best the
	// number from there on with the most utility for each; of equals, the greatest.
	Fewest, Best int
	// UtilityPerServer is the users' total utility over the number of servers,
	// for Best and for all of the servers. A user without a server adds 0.
	UtilityPerServer, UtilityPerServerOfAll float64
}

// Solve runs both steps. If even all the servers miss a limit, the error is
// [ErrInfeasible].
func (s Selection) Solve(ctx context.Context) (SelectionSolution, error) {
	values, err := s.values()
	if err != nil {
		return SelectionSolution{}, err
	}
	var solution SelectionSolution
	if solution.Fewest, err = s.fewest(ctx); err != nil {
		return SelectionSolution{}, err
	}
	demands, deployed := slices.Repeat([]float64{1}, len(s.Users)), make([][]float64, len(s.Users))
	for n := solution.Fewest; n <= s.Servers; n++ {
		for user := range deployed {
			deployed[user] = values[user][:n]
		}
		flows, err := Assign(ctx, demands, slices.Repeat([]float64{s.UsersPerServer}, n), deployed, math.Inf(1))
		if err != nil {
			return SelectionSolution{}, err
		}
		total := 0.0
		for user, row := range flows {
			for server, amount := range row {
				total += amount * values[user][server]
			}
		}
		each := total / float64(n)
		if each >= solution.UtilityPerServer*(1-1e-12) {
			solution.Best, solution.UtilityPerServer = n, each
		}
		solution.UtilityPerServerOfAll = each
	}
	return solution, nil
}

// values returns each user's utility on each server.
func (s Selection) values() ([][]float64, error) {
	values := make([][]float64, len(s.Users))
	for u, user := range s.Users {
		if len(user.Latency) != s.Servers {
			return nil, fmt.Errorf("user %d has %d latencies for %d servers", u+1, len(user.Latency), s.Servers)
		}
		for _, latency := range user.Latency {
			value, err := user.Utility.At(latency)
			if err != nil {
				return nil, fmt.Errorf("user %d: %w", u+1, err)
			}
			values[u] = append(values[u], value)
		}
	}
	return values, nil
}

func (s Selection) fewest(ctx context.Context) (int, error) {
	if err := cmp.Or(checkAmount("the limit on time full", s.MaxFull), checkAmount("the limit on utilisation", s.MaxUtilization)); err != nil {
		return 0, err
	}
	if len(s.Frames) == 0 || !(s.UsersPerServer > 0) {
		return 0, fmt.Errorf("there are %d frames and %g users to a server; both must be above 0", len(s.Frames), s.UsersPerServer)
	}
	users := []Stream{{Size: []int64{1}, MeanService: s.MeanService, Frames: s.Frames}}
	for n := 1; n <= s.Servers; n++ {
		trunks := Group{Capacity: []int64{int64(n)}}
		outcome, err := FrameMixture(ctx, users, math.MaxInt32, func(t *Traffic) (Outcome, error) { return t.ProductForm(ctx, trunks) })
		if err != nil {
			return 0, err
		}
		if outcome.Full.Value <= s.MaxFull && outcome.Servers[0].Utilization <= s.MaxUtilization {
			return n, nil
		}
	}
	return 0, fmt.Errorf("%w: %d servers are not enough", ErrInfeasible, s.Servers)
}
