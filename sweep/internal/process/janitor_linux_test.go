package process

import (
	"bufio"
	"os"
	"strconv"
	"strings"
	"testing"
	"time"
)

// busySupervisor returns a supervisor whose process has started a child, and a function that says whether that child
// and the scratch folder are both gone.
func busySupervisor(t *testing.T, child string) (s *Supervisor, isClean func() bool) {
	t.Helper()
	s = NewSupervisor(0, nil)
	t.Cleanup(func() { _ = s.Close() })
	words := []string{"sh", "-c", child + " sh -c 'echo $$; exec sleep 100' & wait"}
	p, err := s.Start(&Launch{Path: "/bin/sh", Words: words, Env: os.Environ()})
	if err != nil {
		t.Fatal(err)
	}
	line, _ := bufio.NewReader(p.Stdout).ReadString('\n')
	pid, err := strconv.Atoi(strings.TrimSpace(line))
	if err != nil {
		t.Fatal(err)
	}
	return s, func() bool {
		_, isAlive := readProcess(pid)
		_, err := os.Stat(s.scratch)
		return !isAlive && err != nil
	}
}

func TestTheJanitorCleansUpWhenItsPipeEnds(t *testing.T) {
	t.Setenv("TMPDIR", t.TempDir())
	// The first child is found by its group alone, and the second by its mark.
	for _, child := range []string{"env -i", "setsid"} {
		s, isClean := busySupervisor(t, child)
		_ = s.janitor.pipe.Close() // as when the sweep dies
		if !waitUntil(isClean, 30*time.Second, nil) {
			t.Errorf("the child of %s, or the scratch folder, is left", child)
		}
	}
}

func TestALaterSweepCleansUpOnlyAfterTheDead(t *testing.T) {
	t.Setenv("TMPDIR", t.TempDir())
	living, _ := busySupervisor(t, "")
	dead, isClean := busySupervisor(t, "setsid")
	dead.janitor.dismiss()
	_ = dead.lock.Close() // as when the sweep dies
	if err := NewSupervisor(0, nil).Close(); err != nil || !isClean() {
		t.Errorf("something of the dead sweep is left: %v", err)
	}
	for p := range living.running {
		if _, err := os.Stat(living.scratch); err != nil || p.isGone() {
			t.Errorf("a living sweep was harmed: %v", err)
		}
	}
}
