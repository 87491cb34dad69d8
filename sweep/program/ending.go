package program

import "time"

// A process is ended in up to three steps:
//
//  1. If it is idle, its stdin is closed. It has dismissalGrace to end.
//  2. Its whole family gets SIGTERM, and has Options.Grace to end.
//  3. Whatever is left gets SIGKILL.
//
// Each wait is cut short as soon as there is nothing left to wait for.
const (
	dismissalGrace = 2 * time.Second
	defaultGrace   = 5 * time.Second
	// killPatience bounds the wait for a process that cannot be killed, such as
	// one that hangs on a network disk.
	killPatience = 2 * time.Second
	// drainPatience bounds the wait for the end of stderr. A descendant that we
	// could not find may hold stderr open.
	drainPatience = 500 * time.Millisecond
)

// dismiss ends the input of an idle process, and gives it a moment to end by itself.
func (p *process) dismiss() {
	p.family.remember()
	_ = p.stdin.Close() // The process may have ended already.
	select {
	case <-p.exited:
	case <-p.options.Hurry:
	case <-time.After(dismissalGrace):
	}
}

// end ends the process and its family, and returns once they are gone. It may
// be called many times, also by several goroutines at once.
func (p *process) end() {
	p.ending.Do(func() {
		if !p.isGone() {
			p.family.askToEnd()
		}
		_ = p.stdin.Close() // It may be closed already.
		if !waitUntil(p.isGone, p.options.Grace, p.options.Hurry) {
			// A member of the family may start a child just as it is killed, so
			// the kill is repeated.
			waitUntil(func() bool { p.family.kill(); return p.isGone() }, killPatience, nil)
		}
		p.family.release()
		// The pipes have stayed open until now. Otherwise a program that prints
		// while it cleans up would die of SIGPIPE.
		select {
		case <-p.stderrEnded:
		case <-time.After(drainPatience):
		}
		_ = p.stderrPipe.Close() // It was only read, so nothing can be lost.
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

// waitUntil polls until happened returns true. It returns false if the time
// limit passes or giveUp is closed first.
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
