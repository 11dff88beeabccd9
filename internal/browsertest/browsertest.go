// Package browsertest opens a page in headless Chromium, to check that it
// stands alone.
package browsertest

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"slices"
	"strings"
	"testing"
)

// The widths of a desktop's window and a small phone's, in CSS pixels.
const wide, narrow = 1280, 360

// Check fails the test for each of the [Faults] of the HTML file at path.
func Check(tb testing.TB, path string) {
	tb.Helper()
	for _, fault := range Faults(tb, path) {
		tb.Errorf("%s: %s", path, fault)
	}
}

// Faults loads the HTML file at path and returns each console error or warning,
// each request for anything else, and each width at which it scrolls sideways.
// The test is skipped if there is no Chromium.
func Faults(tb testing.TB, path string) []string {
	tb.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		tb.Fatal(err)
	}
	// A file: address would hide the request for a favicon.
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path != "/" {
			http.NotFound(w, r)
			return
		}
		w.Header().Set("Content-Type", "text/html")
		_, _ = w.Write(content) // A short page would fail to load.
	}))
	tb.Cleanup(server.Close)
	address := server.URL + "/"

	tab := openTab(tb)
	for _, domain := range []string{"Network", "Log", "Runtime"} {
		tab.call(domain+".enable", nil)
	}
	if failed := tab.call("Page.navigate", params{"url": address}).ErrorText; failed != "" {
		tb.Fatalf("loading %s: %s", path, failed)
	}

	var faults []string
	for _, width := range []int{wide, narrow} {
		tab.call("Emulation.setDeviceMetricsOverride", params{"width": width, "height": 800, "deviceScaleFactor": 1, "mobile": false})
		if excess := tab.evaluate("document.documentElement.scrollWidth - innerWidth"); excess > 0 {
			faults = append(faults, fmt.Sprintf("%g pixels too wide for a window of %d", excess, width))
		}
	}
	// Chromium asks for a favicon at a time of its own, unless the page names one.
	if tab.evaluate(`document.querySelectorAll('link[rel~=icon][href^="data:"]').length`) == 0 {
		faults = append(faults, "request for a favicon")
	}
	for _, event := range tab.events {
		if fault := event.fault(address); fault != "" {
			faults = append(faults, fault)
		}
	}
	return faults
}

func (m message) fault(address string) string {
	var p struct {
		Type    string
		Entry   struct{ Level, Text string }
		Request struct{ URL string }
	}
	// Other events give these names to other types; the fields that fit are still read.
	_ = json.Unmarshal(m.Params, &p)
	serious := []string{"error", "warning", "assert"}
	switch url := p.Request.URL; {
	case m.Method == "Network.requestWillBeSent" && url != address && !strings.HasPrefix(url, "data:"):
		return "request for " + url
	case m.Method == "Log.entryAdded" && slices.Contains(serious, p.Entry.Level):
		return "console: " + p.Entry.Text
	case m.Method == "Runtime.consoleAPICalled" && slices.Contains(serious, p.Type), m.Method == "Runtime.exceptionThrown":
		return "console: " + string(m.Params)
	}
	return ""
}
