// Package version says which losslab this is.
package version

import (
	"runtime/debug"
	"strings"
)

const module = "github.com/losslab/losslab"

// release is the version of a build that carries no other. The release archives
// set it with the linker.
var release = "0.1.0"

// String is the version of the losslab module in this binary: the one that Go
// recorded from a tag or commit, or else the release in the source.
func String() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, m := range append([]*debug.Module{&info.Main}, info.Deps...) {
			if m.Path == module && m.Replace == nil && strings.HasPrefix(m.Version, "v") {
				return m.Version[1:]
			}
		}
	}
	return release
}
