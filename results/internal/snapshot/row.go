package snapshot

import (
	"cmp"
	"strings"
	"time"
)

// Row mirrors results.Row.
type Row struct {
	Metric, Scope, Method, Note string
	Value, Low, High, Error     float64
	Kind                        Kind
	Verdict                     Verdict
	HasInterval, HasError       bool
	// TimeUnit is that of the table, or 0.
	TimeUnit time.Duration
}

// Kind mirrors results.Kind.
type Kind uint8

// The kinds, the same numbers as in results.
const (
	Simulated Kind = iota
	Exact
	Approximation
)

func (k Kind) String() string {
	return [...]string{"simulated", "exact", "approximation"}[k]
}

// Verdict mirrors results.Verdict.
type Verdict uint8

// The verdicts, the same numbers as in results.
const (
	NotCompared Verdict = iota
	Agrees
	Differs
	Inconclusive
)

func (v Verdict) String() string {
	return [...]string{"", "agrees", "differs", "inconclusive"}[v]
}

// A Source picks the rows of one method, or without Method all those of a kind.
type Source struct {
	Kind   Kind
	Method string
}

// Holds reports whether r is from this source.
func (s Source) Holds(r *Row) bool {
	return r.Kind == s.Kind && (s.Method == "" || r.Method == s.Method)
}

// Find returns the first of the rows that is of q and from this source, or nil.
func (s Source) Find(rows []Row, q Quantity) *Row {
	for i := range rows {
		if r := &rows[i]; r.Quantity() == q && s.Holds(r) {
			return r
		}
	}
	return nil
}

// Trusted returns the row of q to go by: the simulated one, or else that of the
// first model, as the exact ones come first. It is nil if there is none.
func Trusted(rows []Row, q Quantity) *Row {
	return cmp.Or(Source{Kind: Simulated}.Find(rows, q), Source{Kind: Exact}.Find(rows, q), Source{Kind: Approximation}.Find(rows, q))
}

// Against returns what a paired difference was taken from, and any doubt that its note adds.
func (r *Row) Against() (policy, doubt string) {
	rest, paired := strings.CutPrefix(r.Note, "minus ")
	if !paired {
		return "", r.Note
	}
	policy, doubt, _ = strings.Cut(rest, "; ")
	return policy, doubt
}

// TooRareToSplit reports whether the row is only the bound that splitting found.
func (r *Row) TooRareToSplit() bool {
	return strings.HasPrefix(r.Note, "too few jobs were lost even in splitting")
}

// SplitInDoubt reports whether splitting gave a value that may be too low.
func (r *Row) SplitInDoubt() bool { return strings.HasPrefix(r.Note, "splitting ") }
