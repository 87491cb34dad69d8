//go:build slurm

package app

import (
	"bytes"
	"strings"
	"testing"
)

func TestSlurmOneStudyAfterAnother(t *testing.T) {
	spec := writeSpec(t, `reps: 8
params: {horizon_ms: 200}
studies:
  plain: {params: {cores: [2, 4]}}
  precise: {precision: {metric: energy_mj, ci95: 1e-6, max_reps: 20}}`)
	dir, clean := t.TempDir(), t.TempDir()
	for _, study := range []string{"plain", "precise"} {
		s := submit(t, spec, "-o", dir, "--shards", "2", "--study", study)
		if state := s.await(t); state != "COMPLETED" || !strings.Contains(s.log("finish.log"), study+": energy") {
			t.Fatalf("study %s is %s: %s", study, state, s.log("finish.log"))
		}
		if status := call(t, "status", dir); bytes.Contains(status, []byte("incomplete")) != (study == "plain") {
			t.Errorf("after study %s: %s", study, status)
		}
	}
	call(t, "run", spec, "-o", clean, "--no-report")
	if !bytes.Equal(exported(t, dir), exported(t, clean)) {
		t.Error("the results differ from a local run's")
	}
}
