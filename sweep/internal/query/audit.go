package query

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// maxFaults limits the files that an error names.
const maxFaults = 20

// CheckFiles returns how many of the files beside the parts match their hashes, and which have none.
// The error names each changed file, and how to restore it.
func (r *Results) CheckFiles() (intact int, unrecorded []string, err error) {
	audit, err := r.Inventory.Folder.Audit(r.Manifest)
	if err != nil {
		return 0, nil, err
	}
	var faults []error
	for _, fault := range audit.Faults[:min(len(audit.Faults), maxFaults)] {
		state := "was changed after it was written, and does not match its hash"
		if fault.Missing {
			state = "is missing"
		}
		faults = append(faults, fmt.Errorf("%s %s; %s", fault.Path, state, r.remedyFor(fault)))
	}
	if more := len(audit.Faults) - maxFaults; more > 0 {
		faults = append(faults, fmt.Errorf("and so for %s", usererr.Counted(more, "more file")))
	}
	return audit.Intact, audit.Unrecorded, errors.Join(faults...)
}

func (r *Results) remedyFor(fault output.FileFault) string {
	runOriginal := r.Command("run", "SPEC", "-o", r.Dir())
	switch fault.Kind {
	case output.ManifestFile:
		return "to restore it, delete it and run the original spec: " + runOriginal
	case output.InputFile:
		return fmt.Sprintf("copy %s there again, or run the original spec: %s", r.inputAt(fault.Path), runOriginal)
	case output.PlanFile:
		return "to restore it: " + r.ResumeCommand()
	case output.SummaryFile:
		return "to make it again from the runs: " + usererr.Command("summary", r.Dir())
	case output.ReportFile:
		return "to draw it again from the runs: " + usererr.Command("report", r.Dir())
	case output.FigureFile:
		return "move it out, or draw it again, with any flags that chose it: " + usererr.Command("report", r.Dir())
	}
	return "the folder does not need it, so delete it"
}

// inputAt returns the name of the input file whose copy has a path.
func (r *Results) inputAt(path string) string {
	for _, name := range slices.Sorted(maps.Keys(r.Manifest.Inputs)) {
		if r.Inventory.Folder.InputPath(r.Manifest, name) == path {
			return name
		}
	}
	return "the input file"
}
