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

// A progress shows a bar on a terminal, and a plain line now and then in a log.
type progress struct {
	out      io.Writer
	terminal bool
	// asJSON is for another program to draw the bar.
	asJSON       bool
	bar          *progressbar.ProgressBar
	began, lined time.Time
}

func newProgress(out io.Writer) *progress {
	file, ok := out.(interface{ Fd() uintptr })
	return &progress{out: out, terminal: ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"}
}

func (p *progress) show(now sweep.Progress) {
	done := now.Found + now.New
	if p.began.IsZero() {
		p.began, p.lined = time.Now(), time.Now()
		if now.Found > 0 {
			fmt.Fprintf(p.out, "%d of %d runs are stored; running the other %d\n", now.Found, now.Total, now.Total-now.Found)
		}
	}
	if p.asJSON {
		fmt.Fprintf(p.out, "{\"done\": %d, \"total\": %d}\n", done, now.Total)
		return
	}
	if p.terminal {
		if p.bar != nil && p.bar.GetMax64() != now.Total-now.Found {
			p.clear() // a precision has begun another round
		}
		if p.bar == nil {
			// The bar counts only new runs, or its rate would include the stored ones.
			p.bar = progressbar.NewOptions64(now.Total-now.Found, progressbar.OptionSetWriter(p.out), progressbar.OptionSetWidth(20),
				progressbar.OptionShowCount(), progressbar.OptionShowIts(), progressbar.OptionSetItsString("runs"),
				progressbar.OptionSetPredictTime(true), progressbar.OptionClearOnFinish())
		}
		_ = p.bar.Set64(now.New) // a bar that cannot be drawn is no reason to stop
		return
	}
	elapsed := time.Since(p.began)
	if time.Since(p.lined) >= max(10*time.Second, elapsed/10) && now.New > 0 {
		p.lined = time.Now()
		rate := float64(now.New) / elapsed.Seconds()
		fmt.Fprintf(p.out, "%d of %d runs, %.3g a second, about %s left\n", done, now.Total, rate, roughTime(float64(now.Total-done)/rate))
	}
}

func (p *progress) clear() {
	if p.bar != nil {
		_ = p.bar.Clear()
		p.bar = nil
	}
}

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
