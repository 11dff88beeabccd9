// Losslab simulates how jobs fill servers, solves the same system with the
// analytic models that apply, and says whether the answers agree.
//
// Run "losslab --help" for its commands.
package main

import "github.com/losslab/losslab/cli"

func main() { cli.Main() }
