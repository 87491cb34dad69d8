package engine

// SetWindowJobs makes the calendar's windows small, so that short runs cross many.
func (s *Simulator) SetWindowJobs(jobs int) { s.chip.calendar.capacity = jobs }
