package cli

import (
	"github.com/spf13/cobra"

	"github.com/losslab/losslab/experiments"
)

func fitCommand() *cobra.Command {
	var in input
	cmd := &cobra.Command{
		Use:   "fit SCENARIO",
		Short: "Print a scenario whose classes are fitted to this one's trace",
		Long: `Fit reads a scenario's trace and prints the scenario again, with classes in the trace's
place: one for each size, or group of sizes, with its arrival rate, frames where the rate
varies, and a service distribution that allows for jobs that were never seen to end.`,
		Example: `  losslab fit replay.yaml > fitted.yaml
  losslab fit replay.yaml --set trace.window.to=86400 | losslab run -`,
		Args: oneScenario,
		RunE: func(cmd *cobra.Command, args []string) error {
			data, options, err := in.read(cmd, args[0])
			if err != nil {
				return err
			}
			fitted, err := experiments.Fit(cmd.Context(), data, options)
			if err != nil {
				return err
			}
			_, err = cmd.OutOrStdout().Write(fitted)
			return err
		},
	}
	in.addFlags(cmd)
	return cmd
}
