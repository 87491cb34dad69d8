package app

import (
	"slices"

	"github.com/spf13/cobra"
)

// pathFlags are the flags, of any command, that name a file or a folder.
var pathFlags = []string{"output", "gantt", "trace", "write-tasks"}

// refuseEmptyNames refuses "" as the name of a file or a folder. An empty name
// mostly comes from a shell variable that is not set. It would otherwise be
// taken for no name at all, or for the current folder.
func refuseEmptyNames(command *cobra.Command, args []string) error {
	const advice = "is a shell variable not set?"
	if slices.Contains(args, "") {
		return usagef("an argument of %s is empty, and names no file or folder; %s", command.Name(), advice)
	}
	for _, name := range pathFlags {
		if flag := command.Flags().Lookup(name); flag != nil && flag.Changed && flag.Value.String() == "" {
			return usagef("--%s is empty, and names no file or folder; %s", name, advice)
		}
	}
	return nil
}
