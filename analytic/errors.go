package analytic

import (
	"errors"
	"fmt"
	"math"
)

// The ways in which a model can fail on valid input. Test with [errors.Is].
var (
	// ErrTooLarge says that a system is past the budget that the caller gave.
	ErrTooLarge = errors.New("the system is too large")
	// ErrNotConverged says that an iteration stopped short of its tolerance.
	ErrNotConverged = errors.New("the iteration did not converge")
	// ErrNotApplicable says that a system is not of the kind that a model solves.
	ErrNotApplicable = errors.New("the model does not apply")
	// ErrInfeasible says that no setting meets a target.
	ErrInfeasible = errors.New("the target cannot be met")
)

// checkAmount refuses a number that is negative, infinite or NaN.
func checkAmount(name string, value float64) error {
	if !(value >= 0) || math.IsInf(value, 1) {
		return fmt.Errorf("%s is %g; it must be finite and at least 0", name, value)
	}
	return nil
}

// checkTarget refuses a blocking target that is not strictly between 0 and 1.
func checkTarget(blocking float64) error {
	if !(blocking > 0 && blocking < 1) {
		return fmt.Errorf("the blocking target is %g; it must be above 0 and below 1", blocking)
	}
	return nil
}
