// Package refusal marks the errors that blame what the user asked for, and not
// something that went wrong while doing it.
package refusal

import "fmt"

type refusal struct{ error }

func (refusal) BadInput() bool  { return true }
func (r refusal) Unwrap() error { return r.error }

// Errorf is [fmt.Errorf] for a refusal.
func Errorf(format string, args ...any) error { return refusal{fmt.Errorf(format, args...)} }
