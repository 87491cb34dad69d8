package app

import (
	"errors"
	"os"
	"os/signal"
	"syscall"
)

// A watchedStream is stdout or stderr, watched for a broken pipe. The reader of
// a pipe may leave early, as in "sweep run ... 2>&1 | head". The command then
// stops as it does for any signal, and saves its runs. By default, Go would end
// the process during the write.
type watchedStream struct {
	file      *os.File
	interrupt func(syscall.Signal)
}

func watchStreams(interrupt func(syscall.Signal)) (stdout, stderr *watchedStream) {
	// SIGPIPE itself tells us nothing, because a --program that ends also
	// breaks a pipe. The signal is caught and dropped. Ignoring it would not
	// do, since the processes that we start would inherit that.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	return &watchedStream{os.Stdout, interrupt}, &watchedStream{os.Stderr, interrupt}
}

func (s *watchedStream) Write(text []byte) (int, error) {
	n, err := s.file.Write(text)
	if errors.Is(err, syscall.EPIPE) {
		s.interrupt(syscall.SIGPIPE)
	}
	return n, err
}

// Fd lets the progress bar ask whether the stream is a terminal.
func (s *watchedStream) Fd() uintptr { return s.file.Fd() }
