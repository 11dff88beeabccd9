package fitindex

// Each index answers by the servers' room alone, so as first fit it is a [sim.Rewinder]
// with nothing to save. [Index] lacks these methods, so that a policy with other state
// does not gain them by embedding one.

func (scan) Save(int)           {}
func (scan) Restore(int)        {}
func (*rankBlock) Save(int)     {}
func (*rankBlock) Restore(int)  {}
func (*rankSets) Save(int)      {}
func (*rankSets) Restore(int)   {}
func (*maxTree) Save(int)       {}
func (*maxTree) Restore(int)    {}
func (*byteSets) Save(int)      {}
func (*byteSets) Restore(int)   {}
func (*bucketTree) Save(int)    {}
func (*bucketTree) Restore(int) {}
