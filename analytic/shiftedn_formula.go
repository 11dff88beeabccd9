package analytic

import (
	"errors"
	"fmt"
	"math"
)

// ApproximateThreshold is a closed form for the cheapest threshold; it ignores
// the Threshold field. With A = (Server - Standby)/Waiting in prices, a load a
// and a utilisation ρ = a/M, it is
//
//	N = min(⌊A(M-L) + L/(a-L) + L⌋, M)    for ρ up to the switch point,
//	N = L+1                               above it.
//
// The switch point is a utilisation. With β = L/M its logarithm is
//
//	(2 ln A + ln M + ln(1-β) - 1.5 ln β)/(M-L) - β ln β/(1-β) - 1.
//
// It is an approximation, meant for M of 100 or more, β from 0.1 to 0.5, a long
// buffer, and ρ from about 1.2β to 1. Near ρ = β its threshold can cost a sixth
// more than the best. It is an error to ask where the formula has no value.
//
// References:
//   - Saffer (2021), as for [ShiftedN]; formula 10.
func (q ShiftedN) ApproximateThreshold() (threshold int, switchPoint float64, err error) {
	q.Threshold = q.AlwaysOn + 1
	if err := q.check(); err != nil {
		return 0, 0, err
	}
	servers, alwaysOn, load := float64(q.Servers), float64(q.AlwaysOn), q.load()
	worth := (q.Prices.Server - q.Prices.Standby) / q.Prices.Waiting
	switch {
	case !(0 < alwaysOn && alwaysOn < load && load < servers):
		return 0, 0, fmt.Errorf("the formula needs 0 < L < load < M, not L = %d, load = %g and M = %d", q.AlwaysOn, load, q.Servers)
	case !(q.Prices.Waiting > 0 && worth > 0) || math.IsInf(worth, 0):
		return 0, 0, errors.New("the formula needs a price for waiting, and a standby server that is cheaper than an active one")
	}
	beta := alwaysOn / servers
	switchPoint = math.Exp((2*math.Log(worth)+math.Log(q.switched())-1.5*math.Log(beta))/q.switched() -
		beta*math.Log(beta)/(1-beta) - 1)
	if load/servers > switchPoint {
		return q.AlwaysOn + 1, switchPoint, nil
	}
	// The nudge keeps a sum that should be whole from rounding to just under it.
	best := (worth*q.switched() + alwaysOn/(load-alwaysOn) + alwaysOn) * (1 + 1e-14)
	return max(int(min(best, servers)), q.AlwaysOn+1), switchPoint, nil
}
