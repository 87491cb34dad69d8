package output

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

// hookedFS calls a hook before each operation that changes the folder, and skips the syncs of folders.
type hookedFS struct {
	FS
	hook func() error
}

func (h hookedFS) Create(path string) (File, error) {
	if err := h.hook(); err != nil {
		return nil, err
	}
	return h.FS.Create(path)
}

func (h hookedFS) Rename(from, to string) error {
	if err := h.hook(); err != nil {
		return err
	}
	return h.FS.Rename(from, to)
}

func (h hookedFS) Remove(path string) error {
	if err := h.hook(); err != nil {
		return err
	}
	return h.FS.Remove(path)
}

func (hookedFS) SyncDir(string) error { return nil }

func auditedFolder(t *testing.T) (Folder, *Manifest) {
	t.Helper()
	metrics := []Metric{{Column: Column{Name: "x", Type: Float}}}
	m := &Manifest{FormatVersion: 1, Plan: "plan", Studies: []Study{{}}, Metrics: metrics}
	f := Folder{hookedFS{OS(), func() error { return nil }}, t.TempDir()}
	points, _ := sampleTable()
	must(t, f.Prepare(m, nil, points))
	must(t, os.Mkdir(f.path(figuresDir), 0o777))
	return f, m
}

// wantAudit checks the names of the files that are at fault, and of those with no hash.
func wantAudit(t *testing.T, f Folder, m *Manifest, faults, unrecorded []string) {
	t.Helper()
	audit, err := f.Audit(m)
	must(t, err)
	var gotFaults, gotUnrecorded []string
	for _, fault := range audit.Faults {
		gotFaults = append(gotFaults, filepath.Base(fault.Path))
	}
	for _, path := range audit.Unrecorded {
		gotUnrecorded = append(gotUnrecorded, filepath.Base(path))
	}
	if !slices.Equal(gotFaults, faults) || !slices.Equal(gotUnrecorded, unrecorded) {
		t.Fatalf("at fault: %v, want %v; with no hash: %v, want %v", gotFaults, faults, gotUnrecorded, unrecorded)
	}
}

func writeText(f Folder, text string) error {
	return f.writeDerived(summaryName, writeBytes([]byte(text)))
}

func overwrite(t *testing.T, path, text string) {
	t.Helper()
	must(t, os.WriteFile(path, []byte(text), 0o666))
}

func TestACrashNeverLooksLikeAnEdit(t *testing.T) {
	errKilled := errors.New("killed")
	for _, wasRecorded := range []bool{false, true} {
		for steps, err := 0, errKilled; err != nil; steps++ {
			f, m := auditedFolder(t)
			overwrite(t, f.path(summaryName), "old")
			if wasRecorded {
				must(t, writeText(f, "old"))
			}
			left := steps
			err = writeText(Folder{hookedFS{OS(), func() error {
				if left--; left < 0 {
					return errKilled
				}
				return nil
			}}, f.Dir}, "new")
			var unrecorded []string
			if text, _ := os.ReadFile(f.path(summaryName)); string(text) == "old" && !wasRecorded {
				unrecorded = []string{summaryName}
			}
			wantAudit(t, f, m, nil, unrecorded)

			// Once it is written whole, not even the earlier content passes.
			must(t, writeText(f, "new"))
			overwrite(t, f.path(summaryName), "old")
			wantAudit(t, f, m, []string{summaryName}, nil)
		}
	}
}

// A rival does its whole write between two steps of ours, and writes what the file had before.
func TestTwoWritersNeverLookLikeAnEdit(t *testing.T) {
	for step, reached := 0, true; reached; step++ {
		f, m := auditedFolder(t)
		must(t, writeText(f, "old"))
		left := step
		must(t, writeText(Folder{hookedFS{OS(), func() error {
			if left--; left == -1 {
				return writeText(f, "old")
			}
			return nil
		}}, f.Dir}, "new"))
		wantAudit(t, f, m, nil, nil)
		reached = left < 0
	}
}

func TestWhatAnEarlierReleaseWritesIsNoEdit(t *testing.T) {
	f, m := auditedFolder(t)
	must(t, writeText(f, "ours"))
	must(t, f.WriteFigure("a.svg", []byte("ours")))
	must(t, f.WriteReport(Drawing{Runs: 1, Figures: []string{"a.svg"}}, func(io.Writer) error { return nil }))
	wantAudit(t, f, m, nil, nil)

	// The earlier release draws the report.
	overwrite(t, f.path(figuresDir, "a.svg"), "theirs")
	overwrite(t, f.path(reportName), "theirs")
	overwrite(t, f.path(figuresDir, drawingName), `{"runs":1,"figures":["a.svg"],"shown":["a"]}`)
	wantAudit(t, f, m, nil, []string{"a.svg", drawingName, reportName})

	// The earlier release runs the sweep.
	var manifest bytes.Buffer
	must(t, m.encode(&manifest))
	overwrite(t, f.path(manifestName), manifest.String())
	overwrite(t, f.path(summaryName), "theirs")
	all := []string{manifestName, "a.svg", drawingName, reportName, summaryName}
	wantAudit(t, f, m, nil, all)

	// We take the same manifest as it is, and so keep the report.
	must(t, f.WriteManifest(m, nil))
	wantAudit(t, f, m, nil, all)
}

func TestAnExtensionStartsTheRecordsAnew(t *testing.T) {
	f, m := auditedFolder(t)
	must(t, writeText(f, "smaller"))
	m.Name = "larger"
	must(t, f.WriteManifest(m, nil))
	wantAudit(t, f, m, nil, nil)
	must(t, writeText(f, "larger"))
	overwrite(t, f.path(summaryName), "smaller")
	wantAudit(t, f, m, []string{summaryName}, nil)
}

func TestTheEmptyPartMustStayEmpty(t *testing.T) {
	f, m := auditedFolder(t)
	overwrite(t, f.path(runsDir, emptyPart), string(saved(t, "rows.parquet")))
	wantAudit(t, f, m, []string{emptyPart}, nil)
}
