package sweep

// A Correction records that a model once gave wrong results for some points, and no longer does.
//
// Each stored part lists the corrections that its writer had. A stored run is outdated if a correction
// concerns its point and its part does not list that correction. A folder with outdated runs can be read as
// it is, but it takes no corrected runs beside them. [Upgrade] writes a copy in which they are simulated again.
type Correction struct {
	// Name is stored in the parts, so it must never change. It has only letters, digits, "-", "_" and ".".
	Name string
	// Reason tells the user what was wrong, in one sentence.
	Reason string
	// Concerns reports whether the correction can change a run of a stored point. The point has the values that
	// the earlier release resolved, and the default of each parameter that its folder lacks. Its files are
	// loaded by today's readers. It has not been through today's [Model.Resolve], and [Point.Given] is false
	// for all its values. Concerns must not change the point, and may be called from several goroutines at once.
	Concerns func(*Point) bool
}
