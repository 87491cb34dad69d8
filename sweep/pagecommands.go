package sweep

import (
	"strings"

	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// folderVariable stands for the folder's path in the commands of a report, whose bytes must not depend on that path.
const folderVariable = `"$DIR"`

// CommandAnywhere returns a command line that takes this folder, with "$DIR" in place of the folder's path. The
// arguments follow that.
func CommandAnywhere(command string, args ...string) string {
	return strings.TrimSpace(usererr.Command(command) + " " + folderVariable + " " + usererr.Shell(args...))
}

// ModelFlags returns what a command line that simulates must end in, starting with a space. It is empty unless the
// model is another process.
func (r *Results) ModelFlags() string {
	return strings.TrimPrefix(r.folder.Command(), usererr.Command())
}

// RedrawCommand returns the command line that draws this folder's report with some flags.
func (r *Results) RedrawCommand(flags ...string) string {
	return usererr.Command(append([]string{"report", r.Dir()}, flags...)...)
}
