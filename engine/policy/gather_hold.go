package policy

import "github.com/rtsweep/rtsweep/engine"

// safeForMs returns how long a busy core may hold a speed under 1, provided that it then takes the top speed.
//
// The core loses slack at the rate 1 − speed. The first deadlines set no limit as long as the held speed by itself
// does their work in time. For example, at speed 0.5:
//
//	due      10   20   30   40
//	demand    3    8   18   22     18 is the first demand that exceeds 0.5 × due
//	slack     7   12   12   18
//
// The demand crosses that line somewhere after the deadline 20, so the deadlines from 20 on count. Their least slack
// is 12, and the core may hold its speed for 12 / 0.5 = 24 ms.
func safeForMs(points []demandPoint, speed float64) float64 {
	lag := 1 - speed
	first := 0
	for first < len(points) && points[first].slackMs() >= float64(lag*points[first].dueMs) {
		first++
	}
	points = points[max(0, first-1):]
	leastMs := points[0].slackMs()
	for i := range points {
		leastMs = smaller(leastMs, points[i].slackMs())
	}
	return leastMs / lag
}

// holdMs returns the longest that a core may hold any speed from the given one up. This is the time in which the core
// releases as many jobs as it has tasks, or less if jobs that are released during the hold would not be safe. For
// those jobs, the worst case is that all tasks release at once. The tasks must be sorted by window, the shortest first.
func holdMs(tasks []*engine.Task, speed float64, room []demandPoint) float64 {
	if speed >= 1 {
		return 0
	}
	points := room[:len(tasks)]
	utilization, jobsPerMs := 0.0, 0.0
	for i, task := range tasks {
		utilization += task.Utilization()
		jobsPerMs += 1 / task.PeriodMs()
		points[i] = demandPoint{dueMs: windowMs(task), workMs: float64(utilization * windowMs(task))}
	}
	return min(float64(len(tasks))/jobsPerMs, safeForMs(points, speed))
}
