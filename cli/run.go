package cli

import (
	"runtime"

	"github.com/spf13/cobra"

	"github.com/losslab/losslab/experiments"
)

// study holds the flags of the commands that turn a scenario into a table.
type study struct {
	input
	output
	workers   int
	perServer bool
	out       destination
	dryRun    bool
	ways      ways
}

func (s *study) addFlags(cmd *cobra.Command) {
	s.input.addFlags(cmd)
	s.output.addFlags(cmd)
	cmd.Flags().IntVar(&s.workers, "workers", runtime.GOMAXPROCS(0), "how many tasks to run at once; the results do not depend on it")
	cmd.Flags().BoolVar(&s.perServer, "per-server", false, "give each server's values, also where there are more than 8")
	cmd.Flags().BoolVar(&s.dryRun, "dry-run", false, "check the scenario and say what there is to do, without doing it")
	s.out.addFlags(cmd)
}

func runCommand() *cobra.Command {
	var s study
	cmd := &cobra.Command{
		Use:   "run SCENARIO",
		Short: "Simulate a scenario, solve it, and compare",
		Long: `Run simulates every point of a scenario's sweep, solves it with each analytic model
that applies, and gives a verdict on each. SCENARIO is a YAML file, or - for standard input.`,
		Example: `  losslab example first-fit | losslab run -
  losslab run cloud.yaml --set servers.count=12 --format csv
  losslab run cloud.yaml --set 'sweep.policy=[first-fit, ffd]' --out results`,
		Args: oneScenario,
		RunE: func(cmd *cobra.Command, args []string) error { return s.run(cmd, args[0], false) },
	}
	s.addFlags(cmd)
	s.ways.addFlags(cmd)
	return cmd
}

func solveCommand() *cobra.Command {
	var s study
	cmd := &cobra.Command{
		Use:     "solve SCENARIO",
		Short:   "Give the analytic models' values, without simulating",
		Example: `  losslab solve cloud.yaml --set sweep.servers.count=100..200`,
		Args:    oneScenario,
		RunE:    func(cmd *cobra.Command, args []string) error { return s.run(cmd, args[0], true) },
	}
	s.addFlags(cmd)
	return cmd
}

func (s *study) run(cmd *cobra.Command, path string, solveOnly bool) error {
	sweeper, err := s.ways.choose(cmd, s.workers)
	if err != nil {
		return err
	}
	defer sweeper.close()
	data, options, err := s.read(cmd, path)
	if err != nil {
		return err
	}
	options.SolveOnly, options.PerServer = solveOnly, s.perServer
	e, err := experiments.Load(cmd.Context(), data, options)
	if err != nil {
		return err
	}
	job := sweep{experiment: e, dir: s.out.dir, report: !s.out.noReport, label: cmd.Name()}
	if s.dryRun {
		return sweeper.preview(job)
	}
	table, err := sweeper.run(job)
	if err != nil || table == nil {
		return err
	}
	return s.print(cmd, table)
}
