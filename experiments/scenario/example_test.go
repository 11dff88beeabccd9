package scenario_test

import (
	"fmt"

	"github.com/losslab/losslab/experiments/scenario"
)

// reserve is the settings of a policy that keeps some servers in reserve.
type reserve struct {
	Spare int `key:"spare" min:"0" doc:"The number of servers held back."`
}

func (reserve) Name() string { return "reserve" }

func (r reserve) Resolve(point *scenario.Scenario) error {
	if r.Spare >= point.Servers() {
		return &scenario.KeyError{Key: "policy.spare", Problem: "leaves no server to work; lower it"}
	}
	return nil
}

const text = `servers: {count: 2, capacity: 8}
classes:
  - {name: small, arrivals: {rate: 6}, service: {mean: 1}}
policy: reserve
sweep:
  policy.spare: 0..2
`

func ExampleParse() {
	file, err := scenario.Parse([]byte(text), scenario.Options{
		Path:     "cloud.yaml",
		Sets:     []string{"classes.small.arrivals.rate=9"},
		Policies: []scenario.PolicyInfo{{Defaults: reserve{Spare: 1}}},
	})
	if err != nil {
		fmt.Println(err)
		return
	}
	for i := range file.Points() {
		point, err := file.Point(i)
		if err != nil {
			fmt.Println(err)
			continue
		}
		fmt.Printf("%+v at rate %g\n", point.Policy, point.Classes[0].Arrivals.Rate)
	}
	// Output:
	// {Spare:0} at rate 9
	// {Spare:1} at rate 9
	// cloud.yaml:6:17: policy.spare: leaves no server to work; lower it (at policy.spare=2)
}
