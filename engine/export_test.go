package engine

// SetWindowJobs makes the calendar's windows small, so that short runs cross many.
func (s *Simulator) SetWindowJobs(jobs int) { s.events.Calendar.Capacity = jobs }

// NeverBeLazy keeps every run in the event loop.
func (s *Simulator) NeverBeLazy() { s.neverLazy = true }

// WentLazy reports whether the last run left the event loop.
func (s *Simulator) WentLazy() bool { return s.wentLazy }
