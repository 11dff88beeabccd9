// Package version says which losslab this is.
package version

import (
	"runtime/debug"
	"strings"
)

const (
	module = "github.com/losslab/losslab"
	// inSource is the version of a build that carries no other.
	inSource = "0.1.0"
)

// release is set by the linker in the release archives.
var release string

// String is the version of the losslab module in this binary: the one stamped
// on it, or the one that Go recorded from a tag or commit.
func String() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, m := range append([]*debug.Module{&info.Main}, info.Deps...) {
			if m.Path == module && m.Replace == nil && strings.HasPrefix(m.Version, "v") {
				return m.Version[1:]
			}
		}
	}
	return inSource
}
