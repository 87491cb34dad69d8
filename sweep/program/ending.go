package program

import "time"

// A process is ended in steps, and each step is cut short once nothing of it is left:
//
//	if it is idle, close its stdin ─ dismissalGrace ─► SIGTERM to its family ─ Options.Grace ─► SIGKILL
const (
	dismissalGrace = 2 * time.Second
	defaultGrace   = 5 * time.Second
	// killPatience bounds the wait for what cannot be killed, such as a process that hangs on a network disk.
	killPatience = 2 * time.Second
	// drainPatience bounds the wait for the end of stderr, which a process that we could not find may hold open.
	drainPatience = 500 * time.Millisecond
)

// dismiss ends the input of an idle process, and gives it a moment to end by itself.
func (p *process) dismiss() {
	p.family.remember()
	_ = p.stdin.Close() // it may have ended
	select {
	case <-p.exited:
	case <-p.options.Hurry:
	case <-time.After(dismissalGrace):
	}
}

// end returns once the process and its family are gone. It may be called many times, and at the same time.
func (p *process) end() {
	p.ending.Do(func() {
		if !p.isGone() {
			p.family.askToEnd()
		}
		_ = p.stdin.Close() // it may be closed already
		if !waitUntil(p.isGone, p.options.Grace, p.options.Hurry) {
			// A member may start another just as it is killed, so this is repeated.
			waitUntil(func() bool { p.family.kill(); return p.isGone() }, killPatience, nil)
		}
		p.family.release()
		// The pipes stay open until now, or a program that prints while it cleans up would die of SIGPIPE.
		select {
		case <-p.stderrEnded:
		case <-time.After(drainPatience):
		}
		_ = p.stderrPipe.Close() // it was only read
		<-p.stderrEnded
	})
}

func (p *process) isGone() bool {
	select {
	case <-p.exited:
		return p.family.isGone()
	default:
		return false
	}
}

// waitUntil reports whether something happened within a time limit, and before giveUp was closed.
func waitUntil(happened func() bool, limit time.Duration, giveUp <-chan struct{}) bool {
	deadline := time.After(limit)
	for pause := time.Millisecond; !happened(); pause = min(2*pause, 50*time.Millisecond) {
		select {
		case <-deadline:
			return false
		case <-giveUp:
			return false
		case <-time.After(pause):
		}
	}
	return true
}
