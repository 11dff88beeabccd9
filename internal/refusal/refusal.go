// Package refusal marks the errors that blame what the user asked for, and not
// something that went wrong while doing it.
package refusal

import (
	"context"
	"errors"
	"fmt"
)

type refusal struct{ error }

func (refusal) BadInput() bool  { return true }
func (r refusal) Unwrap() error { return r.error }

// Errorf is [fmt.Errorf] for a refusal.
func Errorf(format string, args ...any) error { return refusal{fmt.Errorf(format, args...)} }

// Wrap marks an error as a refusal. Nil and a cancellation stay as they are.
func Wrap(err error) error {
	if err == nil || errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	return refusal{err}
}

// Is reports whether an error is, or wraps, a refusal.
func Is(err error) bool { return errors.As(err, new(refusal)) }
