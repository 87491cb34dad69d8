package slurm

import (
	"strings"
	"testing"
)

func TestRequests(t *testing.T) {
	for args, want := range map[string]string{
		"--quiet -c 2 --qui -HQ -Q": "-c 2 -H",
		"--time 5 -M one -JQ":       "--time 5 -M one -JQ",
		"--signal=B:TERM@120":       "--signal=B:TERM@120",
		"-M a,b":                    "name one cluster",
		"--cluster=all":             "name one cluster",
		"-Ha0-3":                    "--max-running",
		"--arr 0-3":                 "--max-running",
		"--signal USR1@60":          "B:USR1@SECONDS",
		"--test-only":               "queues no job",
		"--mem=1G job.sh":           "take it for the script",
	} {
		r, err := newRequest(strings.Fields(args))
		if err == nil && strings.Join(r.args, " ") != want || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %+v, %v; want %s", args, r, err, want)
		}
	}
	t.Setenv("SLURM_CLUSTERS", "a,b")
	if _, err := newRequest(nil); err == nil {
		t.Error("the environment names two clusters")
	}
}

func TestBriefLimits(t *testing.T) {
	for limit, want := range map[string]bool{
		"1": true, "0:30": true, "00:01:00": true, "0-0:1": true,
		"2": false, "1:01": false, "1:00:00": false, "0-1": false, "0": false, "": false, "UNLIMITED": false,
	} {
		if isBrief(limit) != want {
			t.Errorf("%q: want %v", limit, want)
		}
	}
}
