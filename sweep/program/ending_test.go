//go:build unix

package program

import (
	"context"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/kballard/go-shellquote"
)

const declare = `echo '{"name": "m", "metrics": [{"name": "y"}]}'` + "\n"

// startScript runs a shell script in a new folder, which it returns.
func startScript(t *testing.T, script string, options Options) (*Model, string) {
	t.Helper()
	dir := t.TempDir()
	m, err := StartWith(t.Context(), shellquote.Join("sh", "-c", `cd "$0"`+"\n"+script, dir), options)
	must(t, err)
	t.Cleanup(func() { must(t, m.Close()) })
	return m, dir
}

// awaitFile returns the text of a file, once it has any.
func awaitFile(t *testing.T, dir, name string) (text string) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); text == ""; time.Sleep(time.Millisecond) {
		data, _ := os.ReadFile(filepath.Join(dir, name))
		if text = strings.TrimSpace(string(data)); time.Now().After(deadline) {
			t.Fatalf("nothing was written to %s", name)
		}
	}
	return text
}

func TestChildrenEndWhereverTheyGo(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("this needs setsid, and the marks that only Linux shows")
	}
	const child = `sh -c 'echo $$ >pid; exec sleep 100'`
	for name, start := range map[string]string{
		"found by its group":       `(env -i ` + child + ` 2>&- &)`,
		"found by its parent":      `env -i setsid ` + child + ` 2>&- &`,
		"found by its environment": `(setsid ` + child + ` 2>&- &)`,
		"found by its stderr":      `(env -i setsid ` + child + ` &)`,
		"deaf to SIGTERM":          `(trap '' TERM; setsid ` + child + ` &)`,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			bystander, bystanderDir := startScript(t, start+"\n"+declare+"read -r _", Options{Grace: time.Millisecond})
			m, dir := startScript(t, start+"\n"+declare+"read -r _", Options{Grace: time.Millisecond})
			pid, bystanderPid := awaitFile(t, dir, "pid"), awaitFile(t, bystanderDir, "pid")
			must(t, bystander.Close())
			if isAlive(bystanderPid) || !isAlive(pid) {
				t.Errorf("the first to close must end its own child, and not that of another program")
			}
			must(t, m.Close())
			if isAlive(pid) {
				t.Errorf("process %s was left behind", pid)
			}
		})
	}
}

// stopInRun starts a run, and stops it once the program has written the file "busy".
func stopInRun(t *testing.T, m *Model, dir string) {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	ended := make(chan error)
	go func() { ended <- m.NewSimulator().Run(ctx, nil, 0, make([]float64, 1)) }()
	awaitFile(t, dir, "busy")
	cancel()
	if err := <-ended; err == nil {
		t.Error("a stopped run succeeded")
	}
}

func TestAStoppedProgramMayCleanUp(t *testing.T) {
	const script = `trap 'sleep 0.05; echo bye; echo bye >&2; echo yes >cleaned; exit' TERM
		read -r _; sh -c 'echo yes >busy; exec sleep 100' & wait`
	m, dir := startScript(t, declare+script, Options{Grace: time.Hour})
	stopInRun(t, m, dir)
	must(t, m.Close())
	if _, err := os.Stat(filepath.Join(dir, "cleaned")); err != nil {
		t.Error(err)
	}
}

func TestHurryCutsTheGraceShort(t *testing.T) {
	hurry := make(chan struct{})
	const script = `trap '' TERM; read -r _; echo $$ >busy; sleep 1000`
	m, dir := startScript(t, declare+script, Options{Grace: time.Hour, Hurry: hurry})
	stopInRun(t, m, dir)
	pid := awaitFile(t, dir, "busy")
	if !isAlive(pid) {
		t.Error("the program was killed within its grace")
	}
	close(hurry)
	must(t, m.Close())
	if isAlive(pid) {
		t.Error("the program was left behind")
	}
}

func TestSilenceGetsAHint(t *testing.T) {
	for awaited, script := range map[string]string{
		"first line": "read -r _",
		"answer":     declare + `read -r _; printf '{"y": 1}'; read -r _`,
	} {
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		hinted := make(chan bool, 1)
		options := Options{hintAfter: time.Millisecond, Note: func(hint string) {
			if strings.Contains(hint, "program's "+awaited) && strings.Contains(hint, "flush") {
				hinted <- true
				cancel()
			}
		}}
		if m, err := StartWith(ctx, shellquote.Join("sh", "-c", script), options); err == nil {
			_ = m.NewSimulator().Run(ctx, nil, 0, make([]float64, 1)) // the hint stops it
			must(t, m.Close())
		}
		cancel()
		if len(hinted) == 0 {
			t.Errorf("there was no hint of the %s", awaited)
		}
	}
}
