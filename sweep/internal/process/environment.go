package process

import (
	"slices"
	"strconv"
	"strings"
)

const openMPThreads = "OMP_NUM_THREADS"

// threadVariables tell numerical libraries how many threads to start. Without
// them, each library would use every CPU in every worker. It would also add up
// its numbers in an order that depends on the machine.
var threadVariables = []struct {
	name string
	// fallbacks are the variables that the library reads if name is not set. If
	// the user has set one of them, setting name would overrule the user.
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

// Environment returns the variables for a program. They are the inherited
// variables, plus our defaults for what the user has not set. If two entries
// have the same name, the later one counts. Each numerical library gets the
// given number of threads, or one if that is 0.
func Environment(inherited, commandWords []string, threads int) []string {
	isSetByUser := func(name string) bool {
		for _, entry := range inherited {
			if value, found := strings.CutPrefix(entry, name+"="); found && value != "" {
				return true
			}
		}
		// The command itself may set it, as in "env OMP_NUM_THREADS=4 ./model".
		return strings.Contains(strings.Join(commandWords, " "), name+"=")
	}
	// Without these, Python would buffer its answers, and would order its sets
	// differently in each process.
	variables := append([]string{"PYTHONUNBUFFERED=1", "PYTHONHASHSEED=0"}, inherited...)
	for _, variable := range threadVariables {
		if !isSetByUser(variable.name) && !slices.ContainsFunc(variable.fallbacks, isSetByUser) {
			variables = append(variables, variable.name+"="+strconv.Itoa(max(1, threads)))
		}
	}
	return variables
}
