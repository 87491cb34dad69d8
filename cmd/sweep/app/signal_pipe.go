package app

import (
	"errors"
	"os"
	"os/signal"
	"syscall"
)

// A watchedStream is stdout or stderr. When its reader leaves, as in "sweep run ... 2>&1 | head", the command
// stops as it does for any signal, with its runs saved. Left to itself, Go would end the process in the write.
type watchedStream struct {
	file      *os.File
	interrupt func(syscall.Signal)
}

func watchStreams(interrupt func(syscall.Signal)) (stdout, stderr *watchedStream) {
	// The signal itself tells us nothing, since a --program that ends breaks a pipe too. It is caught rather
	// than ignored, because a signal that is ignored stays so in the processes that we start.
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
