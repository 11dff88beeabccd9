package analytic

// Outcome is the steady state of a loss system.
type Outcome struct {
	// Blocking is the share of each class's jobs that is lost. Admitted is the
	// rest, which keeps its digits where Blocking rounds to 1.
	Blocking, Admitted []float64
	// Full is the share of time in which no server has room for any class.
	Full Measure
	// Power is the mean draw of all the servers.
	Power Measure
	// Servers describes the servers in order, if the model tells them apart.
	Servers []ServerOutcome
}

// ServerOutcome describes each of Count neighbouring servers that fare alike.
type ServerOutcome struct {
	Count int
	// Utilization is the share of capacity in use: the mean over the resources.
	Utilization float64
	Full, Power Measure
}

// Measure is a value that not every model can give.
type Measure struct {
	Value float64
	Known bool
}

func known(value float64) Measure { return Measure{value, true} }

// newOutcome returns an outcome in which no job is yet lost or admitted.
func newOutcome(classes int) Outcome {
	shares := make([]float64, 2*classes)
	return Outcome{Blocking: shares[:classes:classes], Admitted: shares[classes:]}
}

// set gives a class its shares from weights in proportion to them.
func (o *Outcome) set(class int, lost, admitted float64) {
	o.Blocking[class], o.Admitted[class] = lost/(lost+admitted), admitted/(lost+admitted)
}
