package experiments_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/goccy/go-yaml"
	"github.com/google/jsonschema-go/jsonschema"

	"github.com/losslab/losslab/experiments"
	"github.com/losslab/losslab/internal/testenv"
)

// schemaCheck returns a function that checks a scenario as an editor would.
func schemaCheck(t *testing.T) func(text []byte) error {
	t.Helper()
	text, err := experiments.Schema()
	if err != nil {
		t.Fatal(err)
	}
	var schema jsonschema.Schema
	if err := json.Unmarshal(text, &schema); err != nil {
		t.Fatal(err)
	}
	resolved, err := schema.Resolve(&jsonschema.ResolveOptions{ValidateDefaults: true})
	if err != nil {
		t.Fatal(err)
	}
	return func(text []byte) error {
		var value any
		if err := yaml.Unmarshal(text, &value); err != nil {
			return err
		}
		return resolved.Validate(withExponents(value))
	}
}

// withExponents makes numbers of 1e6 and the like, which YAML 1.2 does and the library does not.
func withExponents(value any) any {
	switch v := value.(type) {
	case map[string]any:
		for key := range v {
			v[key] = withExponents(v[key])
		}
	case []any:
		for i := range v {
			v[i] = withExponents(v[i])
		}
	case string:
		if number, err := strconv.ParseFloat(v, 64); err == nil {
			return number
		}
	}
	return value
}

func wantAllValid(t *testing.T, folder string) {
	t.Helper()
	check := schemaCheck(t)
	paths, err := filepath.Glob(filepath.Join(folder, "*.yaml"))
	if err != nil || len(paths) == 0 {
		t.Fatalf("no scenarios in %s: %v", folder, err)
	}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err == nil {
			err = check(text)
		}
		if err != nil {
			t.Errorf("%s: %v", path, err)
		}
	}
}

func TestSchemaTakesTheExamples(t *testing.T) { wantAllValid(t, "examples") }

func TestSchemaTakesTheReferenceCases(t *testing.T) { wantAllValid(t, testenv.Shared(t, "cases")) }

func TestSchemaRefusesSlips(t *testing.T) {
	check := schemaCheck(t)
	for _, text := range []string{
		"sevrers: {}", "servers: {count: 2.7}", "servers: [{capacity: {cpu: -1}}]", "classes: [{arrivals: {rtae: 1}}]",
		"classes: {service: {dist: normal}}", "policy: fdd", "policy: {name: ffd, d: 2}", "policy: {name: power-of-d, d: 0}",
		"run: {jobs: 1, time: 1}", "run: {warmup: soon}", "version: 2", "trace: {columns: {arrival: 0}}", "load:",
	} {
		if check([]byte(text)) == nil {
			t.Errorf("the schema takes %s", text)
		}
	}
}
