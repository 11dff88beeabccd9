package systemtest

import (
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/losslab/losslab/internal/testenv"
)

const module = "github.com/losslab/losslab"

// mayImport lists what each part of the tree may use of the others. A part is a
// top folder, or a folder under internal; one that is not listed may use nothing.
var mayImport = map[string][]string{
	"policies":          {"sim", "internal/alias"},
	"workloads":         {"sim", "internal/alias", "internal/decimal", "internal/textfile"},
	"internal/estimate": {"sim"},
	"experiments": {
		"sim", "policies", "workloads", "analytic", "results",
		"internal/estimate", "internal/decimal", "internal/textfile", "internal/refusal",
	},
	"internal/runfolder": {"experiments", "results", "workloads", "internal/build", "internal/refusal", "internal/tasklog"},
	"internal/cluster":   {"experiments", "results", "workloads", "internal/build", "internal/refusal", "internal/tasklog", "internal/runfolder"},
	"internal/papers":    {"experiments", "results", "workloads", "analytic", "sim", "policies", "internal/textfile", "internal/build", "internal/refusal", "internal/version"},
	"cli":                {"experiments", "results", "internal/cluster", "internal/papers", "internal/refusal", "internal/runfolder", "internal/version"},
	"cmd":                {"cli"},

	"internal/bench":       {"sim", "policies", "workloads"},
	"internal/browsertest": {"internal/testenv"},
	"internal/build":       {"internal/version"},
	"internal/release":     {"internal/version"},
}

func partOf(path string) string {
	folders := strings.Split(strings.TrimPrefix(path, module+"/"), "/")
	if folders[0] == "internal" {
		return "internal/" + folders[1]
	}
	return folders[0]
}

func goCommand(t *testing.T, dir string, args ...string) string {
	t.Helper()
	var stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), testenv.Program(t, "go"), args...)
	cmd.Dir, cmd.Stderr = dir, &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("go %v: %v\n%s", args, err, stderr.String())
	}
	return string(out)
}

func TestImportsRunDownwards(t *testing.T) {
	listing := goCommand(t, testenv.Root(t), "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, "./...")
	if !strings.Contains(listing, module+"/analytic ") {
		t.Fatalf("the packages were not listed:\n%s", listing)
	}
	for line := range strings.Lines(listing) {
		paths := strings.Fields(line)
		from := partOf(paths[0])
		for _, path := range paths[1:] {
			if to := partOf(path); strings.HasPrefix(path, module) && to != from && !slices.Contains(mayImport[from], to) {
				t.Errorf("%s imports %s", paths[0], path)
			}
		}
	}
}
