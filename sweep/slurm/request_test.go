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

func TestLaterRoundsStartAtOnce(t *testing.T) {
	for args, want := range map[string]string{
		"--wait --hold -c 2 --wait-all-nodes=1":      "-c 2 --wait-all-nodes=1",
		"--begin 16:00 --dep=afterok:3 -t 5":         "-t 5",
		"-WHOc2 -W -Hb now -Od afterok:3 -bnow -JWH": "-Oc2 -O -JWH",
	} {
		r, err := newRequest(strings.Fields(args))
		if err != nil {
			t.Fatal(err)
		}
		if got := strings.Join(r.without("hold", "begin", "dependency", "wait"), " "); got != want {
			t.Errorf("%s: got %s, want %s", args, got, want)
		}
	}
}

func TestFollowers(t *testing.T) {
	const queue = "5 afterany:4(unfulfilled)\n6 afterany:41(unfulfilled)\n" +
		"7 (null)\n8 afterany:2_*(unfulfilled),afterany:4\n"
	if got := strings.Join(followersIn(queue, "4"), " "); got != "5 8" {
		t.Errorf("got %s", got)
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
