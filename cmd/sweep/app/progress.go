package app

import (
	"fmt"
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/rtsweep/rtsweep/sweep"
)

// A progress shows how far a sweep has come. On a terminal it draws a bar. In a
// log it prints a plain line now and then.
type progress struct {
	out      io.Writer
	terminal bool
	// asJSON asks for lines of JSON, from which another program draws the bar.
	asJSON bool
	bar    *progressbar.ProgressBar
	// began is the time of the first update, and lastLine the time of the last
	// plain line.
	began, lastLine time.Time
}

func newProgress(out io.Writer) *progress {
	file, ok := out.(interface{ Fd() uintptr })
	return &progress{out: out, terminal: ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"}
}

func (p *progress) show(now sweep.Progress) {
	done, toRun := now.Found+now.New+now.Failed, now.Total-now.Found
	if p.began.IsZero() {
		p.began, p.lastLine = time.Now(), time.Now()
		if now.Found > 0 {
			fmt.Fprintf(p.out, "%d of %d runs are stored; running the other %d\n", now.Found, now.Total, toRun)
		}
	}
	if p.asJSON {
		fmt.Fprintf(p.out, "{\"done\": %d, \"total\": %d%s}\n",
			now.Found+now.New, now.Total, ifFailed(now, `, "failed": %d`))
		return
	}
	if p.terminal {
		if p.bar != nil && p.bar.GetMax64() != toRun {
			p.clear() // A study with a precision has begun another round.
		}
		if p.bar == nil {
			// The bar counts only new runs, or its rate would include the stored ones.
			p.bar = progressbar.NewOptions64(toRun, progressbar.OptionSetWriter(p.out), progressbar.OptionSetWidth(20),
				progressbar.OptionShowCount(), progressbar.OptionShowIts(), progressbar.OptionSetItsString("runs"),
				progressbar.OptionSetPredictTime(true), progressbar.OptionClearOnFinish())
		}
		if now.Failed > 0 {
			p.bar.Describe(ifFailed(now, "%d failed"))
		}
		_ = p.bar.Set64(done - now.Found) // A bar that cannot be drawn is no reason to stop.
		return
	}
	elapsed := time.Since(p.began)
	if time.Since(p.lastLine) >= max(10*time.Second, elapsed/10) && done > now.Found {
		p.lastLine = time.Now()
		rate := float64(done-now.Found) / elapsed.Seconds()
		timeLeft := roughTime(float64(now.Total-done) / rate)
		fmt.Fprintf(p.out, "%d of %d runs%s, %.3g a second, about %s left\n",
			done, now.Total, ifFailed(now, " (%d failed)"), rate, timeLeft)
	}
}

// ifFailed formats the number of failed runs. It returns "" if there are none.
func ifFailed(now sweep.Progress, format string) string {
	if now.Failed == 0 {
		return ""
	}
	return fmt.Sprintf(format, now.Failed)
}

func (p *progress) clear() {
	if p.bar != nil {
		_ = p.bar.Clear()
		p.bar = nil
	}
}

// roughTime formats a duration in the largest unit of which it has at least
// two.
func roughTime(seconds float64) string {
	for _, unit := range []struct {
		name    string
		seconds float64
	}{{"days", 86400}, {"h", 3600}, {"min", 60}} {
		if seconds >= 2*unit.seconds {
			return fmt.Sprintf("%.1f %s", seconds/unit.seconds, unit.name)
		}
	}
	return fmt.Sprintf("%.1f s", seconds)
}

func roughSize(bytes int64) string {
	size, unit := float64(bytes)/1000, 0
	for ; size >= 1000 && unit < 4; unit++ {
		size /= 1000
	}
	return fmt.Sprintf("%.1f %cB", size, "kMGTP"[unit])
}
