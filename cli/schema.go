package cli

import (
	"github.com/spf13/cobra"

	"github.com/losslab/losslab/experiments"
)

func schemaCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "schema",
		Short: "Print the JSON Schema of a scenario, for editors",
		Long: `Schema prints the JSON Schema of the scenario format. An editor with a YAML language
server completes and checks a scenario whose first line is

  # yaml-language-server: $schema=losslab.schema.json`,
		Example: `  losslab schema > losslab.schema.json`,
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			schema, err := experiments.Schema()
			if err == nil {
				_, err = cmd.OutOrStdout().Write(schema)
			}
			return err
		},
	}
}
