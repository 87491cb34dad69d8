package program

import (
	"slices"
	"strings"
)

const openMPThreads = "OMP_NUM_THREADS"

// threadVariables tell numerical libraries how many threads to start. Left alone, each library takes every CPU in
// every worker, and adds up its numbers in an order that depends on the machine.
var threadVariables = []struct {
	name string
	// fallbacks are what the library reads if name is not set. To set name would overrule a user who set one of them.
	fallbacks []string
}{
	{openMPThreads, nil},
	{"OPENBLAS_NUM_THREADS", []string{"GOTO_NUM_THREADS", openMPThreads}},
	{"MKL_NUM_THREADS", []string{openMPThreads}},
	{"BLIS_NUM_THREADS", []string{openMPThreads}},
	{"VECLIB_MAXIMUM_THREADS", nil},
	{"NUMEXPR_NUM_THREADS", []string{"NUMEXPR_MAX_THREADS", openMPThreads}},
	{"NUMBA_NUM_THREADS", nil},
	{"RAYON_NUM_THREADS", nil},
	{"POLARS_MAX_THREADS", nil},
	{"JULIA_NUM_THREADS", nil},
	{"TF_NUM_INTRAOP_THREADS", nil},
	{"TF_NUM_INTEROP_THREADS", nil},
}

// environment returns the variables of a program: those that it inherits, and our defaults for what the user has not
// set. Of two entries with one name, the later one counts.
func environment(inherited, commandWords []string) []string {
	isSetByUser := func(name string) bool {
		for _, entry := range inherited {
			if value, found := strings.CutPrefix(entry, name+"="); found && value != "" {
				return true
			}
		}
		// The command itself may set it, as in "env OMP_NUM_THREADS=4 ./model".
		return strings.Contains(strings.Join(commandWords, " "), name+"=")
	}
	// Python would hold its answers back, and give its sets another order in each process.
	variables := append([]string{"PYTHONUNBUFFERED=1", "PYTHONHASHSEED=0"}, inherited...)
	for _, variable := range threadVariables {
		if !isSetByUser(variable.name) && !slices.ContainsFunc(variable.fallbacks, isSetByUser) {
			variables = append(variables, variable.name+"=1")
		}
	}
	return variables
}
