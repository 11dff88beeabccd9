package browsertest_test

import (
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/losslab/losslab/internal/browsertest"
)

// The report's own test shows that a sound page passes.
func TestFaultsAreFound(t *testing.T) {
	other := httptest.NewServer(http.NotFoundHandler())
	defer other.Close()
	page := `<!doctype html><title>faulty</title>
		<img src="` + other.URL + `/outside.png"><link rel="stylesheet" href="beside.css">
		<svg><path d="M NaN"/></svg><div style="width:500px">wide</div>
		<script>console.error("said"); throw new Error("thrown")</script>`
	path := filepath.Join(t.TempDir(), "page.html")
	if err := os.WriteFile(path, []byte(page), 0o666); err != nil {
		t.Fatal(err)
	}
	faults := strings.Join(browsertest.Faults(t, path), "\n")
	for _, want := range []string{
		"request for " + other.URL + "/outside.png", "/beside.css", "request for a favicon",
		"said", "thrown", "M NaN", "too wide for a window of 360",
	} {
		if !strings.Contains(faults, want) {
			t.Errorf("no %q among the faults:\n%s", want, faults)
		}
	}
}
