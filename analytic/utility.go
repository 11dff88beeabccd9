package analytic

import (
	"cmp"
	"fmt"
)

// Utility turns a latency into a user's satisfaction.
//
// References:
//   - Pietowski, Vien and Phan (2019), doi:10.4108/eai.24-10-2019.161367,
//     equation 17.
type Utility struct {
	// Best is the latency up to which the user notices none, and Worst the one
	// at which the service is of no use.
	Best, Worst float64
	// Priority divides the utility. It is above 0.
	Priority float64
}

// At returns 1/Priority up to Best, falling in a line to 0 at Worst.
func (u Utility) At(latency float64) (float64, error) {
	if err := cmp.Or(checkAmount("the best latency", u.Best), checkAmount("the worst latency", u.Worst)); err != nil {
		return 0, err
	}
	switch {
	case u.Worst < u.Best:
		return 0, fmt.Errorf("the worst latency, %g, is less than the best, %g", u.Worst, u.Best)
	case !(u.Priority > 0):
		return 0, fmt.Errorf("the priority is %g; it must be above 0", u.Priority)
	case !(latency >= 0):
		return 0, fmt.Errorf("the latency is %g; it must be at least 0", latency)
	case latency <= u.Best:
		return 1 / u.Priority, nil
	case latency >= u.Worst:
		return 0, nil
	}
	return (u.Worst - latency) / (u.Worst - u.Best) / u.Priority, nil
}
