package policy

import "github.com/rtsweep/rtsweep/engine"

// safeForMs returns how long a busy core may keep a speed under 1, if it takes the top speed then.
// It loses slack only as fast as it lags the top speed, and the first deadlines, whose work it
// does in time even so, set no limit:
//
//	due    10   20   30   40     at speed 0.5
//	work    3    8   18   22     the third is the first that is not done in time
//	slack   7   12   12   18     from the one before it on, the least is 12: safe for 24
func safeForMs(points []demandPoint, speed float64) float64 {
	lag, first := 1-speed, 0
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

// holdMs returns the longest that a core holds a plan of at least some speed. That is the time in which it
// has a job for each task, or less: jobs released later must be safe too. Its tasks are by rising window.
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
