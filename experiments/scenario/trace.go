package scenario

// Trace names recorded jobs to replay, and says how to read them.
type Trace struct {
	// Files are globs, relative to the scenario.
	Files []string `key:"files" required:"true" doc:"The trace's files, or globs, relative to the scenario."`
}
