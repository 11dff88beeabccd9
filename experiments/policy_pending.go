package experiments

import (
	"errors"

	"github.com/losslab/losslab/sim"
)

var errNotBuilt = errors.New("this policy cannot be simulated yet")

func (firstFit) Prepare(*Problem) (func(*sim.Servers) sim.Policy, error) { return nil, errNotBuilt }

func (ffd) Prepare(*Problem) (func(*sim.Servers) sim.Policy, error) { return nil, errNotBuilt }

func (dedicated) Prepare(*Problem) (func(*sim.Servers) sim.Policy, error) { return nil, errNotBuilt }

func (random) Prepare(*Problem) (func(*sim.Servers) sim.Policy, error) { return nil, errNotBuilt }

func (powerOfD) Prepare(*Problem) (func(*sim.Servers) sim.Policy, error) { return nil, errNotBuilt }

func (leastLoaded) Prepare(*Problem) (func(*sim.Servers) sim.Policy, error) { return nil, errNotBuilt }

func (bestFit) Prepare(*Problem) (func(*sim.Servers) sim.Policy, error) { return nil, errNotBuilt }

func (throttled) Prepare(*Problem) (func(*sim.Servers) sim.Policy, error) { return nil, errNotBuilt }

func (pabfd) Prepare(*Problem) (func(*sim.Servers) sim.Policy, error) { return nil, errNotBuilt }

func (mutualOverflow) Prepare(*Problem) (func(*sim.Servers) sim.Policy, error) {
	return nil, errNotBuilt
}

func (shiftedN) Prepare(*Problem) (func(*sim.Servers) sim.Policy, error) { return nil, errNotBuilt }

func (nearest) Prepare(*Problem) (func(*sim.Servers) sim.Policy, error) { return nil, errNotBuilt }

func (utility) Prepare(*Problem) (func(*sim.Servers) sim.Policy, error) { return nil, errNotBuilt }
