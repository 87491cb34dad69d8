package process

import "time"

// A process is ended in up to three steps:
//
//  1. If it is idle, its stdin is closed. It has dismissalGrace to end.
//  2. Its whole family gets SIGTERM, and has the supervisor's grace to end.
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

// Dismiss ends the input of an idle process, and gives it a moment to end by itself.
func (p *Process) Dismiss() {
	p.family.remember()
	p.closeStdin()
	select {
	case <-p.exited:
	case <-p.supervisor.hurry:
	case <-time.After(dismissalGrace):
	}
}

func (p *Process) closeStdin() {
	if p.Stdin != nil {
		_ = p.Stdin.Close() // It may be closed already.
	}
}

// End ends the process and its family, and returns once they are gone. It may
// be called many times, also by several goroutines at once.
func (p *Process) End() {
	p.ending.Do(func() {
		if !p.isGone() {
			p.family.askToEnd()
		}
		p.closeStdin()
		if !waitUntil(p.isGone, p.supervisor.grace, p.supervisor.hurry) {
			// A member of the family may start a child just as it is killed, so
			// the kill is repeated.
			waitUntil(func() bool { p.family.kill(); return p.isGone() }, killPatience, nil)
		}
		p.release()
	})
}

// Finish is [Process.End] for a process that has exited by itself. The caller closes stdoutEnded once it has read
// stdout to its end.
//
// The children of the process get a moment to finish their output. If then no pipe is open and the process group is
// empty, Finish does not search for the rest of the family. That search takes longer than a quick run, and
// [Supervisor.Close] makes up for it.
func (p *Process) Finish(stdoutEnded <-chan struct{}) {
	if closesSoon(stdoutEnded) && closesSoon(p.stderrEnded) && p.family.seemsGone() {
		p.ending.Do(p.release)
	}
	p.End()
}

func closesSoon(channel <-chan struct{}) bool {
	select {
	case <-channel:
		return true
	case <-time.After(drainPatience):
		return false
	}
}

func (p *Process) release() {
	p.family.release()
	// The pipes have stayed open until now. Otherwise a program that prints
	// while it cleans up would die of SIGPIPE.
	closesSoon(p.stderrEnded)
	_ = p.stderr.Close() // It was only read, so nothing can be lost.
	<-p.stderrEnded
	p.supervisor.forget(p)
}

func (p *Process) isGone() bool {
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
