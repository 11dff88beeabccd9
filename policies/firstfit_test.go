package policies_test

import (
	"testing"

	"github.com/losslab/losslab/policies"
	"github.com/losslab/losslab/sim/simtest"
)

func TestFirstFitConforms(t *testing.T) { simtest.Check(t, policies.FirstFit) }
