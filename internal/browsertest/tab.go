package browsertest

import (
	"bufio"
	"encoding/json"
	"os"
	"os/exec"
	"runtime"
	"testing"
	"time"

	"github.com/losslab/losslab/internal/testenv"
)

// patience is long, for a loaded machine; it only keeps a stuck browser from hanging the test.
const patience = 3 * time.Minute

// A tab speaks the DevTools protocol to one page of a Chromium of its own.
type tab struct {
	tb       testing.TB
	commands *os.File
	replies  *bufio.Reader
	session  string
	lastID   int
	events   []message
}

type params map[string]any

type message struct {
	ID     int
	Method string
	Params json.RawMessage
	Result result
	Error  *struct{ Message string }
}

// result has the fields of the few replies that are read.
type result struct {
	TargetID, SessionID, ErrorText string
	Result                         struct{ Value *float64 }
}

func openTab(tb testing.TB) *tab {
	tb.Helper()
	if runtime.GOOS == "windows" {
		testenv.Missing(tb, "a system that can pass pipes to Chromium")
	}
	program := testenv.Program(tb, "chromium", "chromium-browser", "google-chrome")
	profile, err := os.MkdirTemp("", "chromium") //nolint:usetesting // TempDir fails the test if a last child process still writes there.
	must(tb, err)
	flags := []string{
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--user-data-dir=" + profile, "--remote-debugging-pipe",
		"--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server",
	}
	if os.Geteuid() == 0 {
		flags = append(flags, "--no-sandbox") // Chromium does not start as root without it.
	}
	theirCommands, commands, err := os.Pipe()
	must(tb, err)
	replies, theirReplies, err := os.Pipe()
	must(tb, err)
	must(tb, replies.SetReadDeadline(time.Now().Add(patience)))

	browser := exec.Command(program, flags...)
	browser.ExtraFiles = []*os.File{theirCommands, theirReplies}
	must(tb, browser.Start())
	tb.Cleanup(func() {
		// Chromium quits when its commands end.
		must(tb, commands.Close())
		stuck := time.AfterFunc(20*time.Second, func() { _ = browser.Process.Kill() })
		_ = browser.Wait()
		stuck.Stop()
		must(tb, replies.Close())
		_ = os.RemoveAll(profile)
	})
	must(tb, theirCommands.Close())
	must(tb, theirReplies.Close())

	t := &tab{tb: tb, commands: commands, replies: bufio.NewReader(replies)}
	target := t.call("Target.createTarget", params{"url": "about:blank"}).TargetID
	t.session = t.call("Target.attachToTarget", params{"targetId": target, "flatten": true}).SessionID
	return t
}

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatalf("Chromium: %v", err)
	}
}

func (t *tab) call(method string, p params) result {
	t.lastID++
	command, err := json.Marshal(struct {
		ID      int    `json:"id"`
		Session string `json:"sessionId,omitempty"`
		Method  string `json:"method"`
		Params  params `json:"params,omitempty"`
	}{t.lastID, t.session, method, p})
	must(t.tb, err)
	_, err = t.commands.Write(append(command, 0))
	must(t.tb, err)
	for {
		if m := t.next(); m.ID == t.lastID {
			if m.Error != nil {
				t.tb.Fatalf("Chromium: %s: %s", method, m.Error.Message)
			}
			return m.Result
		}
	}
}

// next reads one message, and keeps it if it is an event.
func (t *tab) next() message {
	text, err := t.replies.ReadBytes(0)
	must(t.tb, err)
	var m message
	must(t.tb, json.Unmarshal(text[:len(text)-1], &m))
	if m.Method != "" {
		t.events = append(t.events, m)
	}
	return m
}

// evaluate returns the number that a JavaScript expression gives, once the page has loaded.
func (t *tab) evaluate(expression string) float64 {
	loaded := `new Promise(done => document.readyState == 'complete' ? done() : addEventListener('load', done))`
	value := t.call("Runtime.evaluate", params{"expression": loaded + ".then(() => " + expression + ")", "awaitPromise": true}).Result.Value
	if value == nil {
		t.tb.Fatalf("Chromium: %s gave no number", expression)
		return 0
	}
	return *value
}
