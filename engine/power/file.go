package power

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/engine/internal/format"
	"github.com/rtsweep/rtsweep/engine/internal/format/source"
	"github.com/rtsweep/rtsweep/internal/syntax"
)

// ReadOptions say what a file does not.
type ReadOptions struct {
	// Rows keeps those of a table that have some values, as in "workload=idle cpu=big".
	Rows string
}

// Parse reads a file of CMOS constants or a table of operating points, whichever
// the content is, and returns notes on what it assumed or ignored. The path is for
// messages. docs/inputs.md describes the formats.
func Parse(path string, data []byte) (model *Model, notes []string, err error) {
	return ParseWith(path, data, ReadOptions{})
}

const formats = "a power model is a table of operating points (CSV, other plain text or .xlsx), or constants as lines of name: value or as a JSON object"

// maxConstantsBytes bounds a file of constants.
const maxConstantsBytes = 1 << 18

// ParseWith is [Parse] with options.
func ParseWith(path string, data []byte, options ReadOptions) (model *Model, notes []string, err error) {
	model, notes, err = parse(path, data, options)
	return model, notes, source.ExplainDeviceTree(err, path, data, formats)
}

func parse(path string, data []byte, options ReadOptions) (model *Model, notes []string, err error) {
	s, err := format.Open(path, data)
	if err != nil {
		return nil, nil, err
	}
	start := strings.TrimSpace(s.Text)
	if strings.HasPrefix(start, "<") {
		return nil, nil, fmt.Errorf("%s: XML is not read; %s", path, formats)
	}
	if strings.Contains(start, "opp-hz") || strings.HasPrefix(start, "/dts-v1/") {
		return nil, nil, fmt.Errorf("%s: a device tree is not read; %s", path, formats)
	}
	settings, err := findSettings(path, s.Text)
	switch {
	case err != nil:
		return nil, nil, err
	case slices.ContainsFunc(settings, func(s setting) bool { return findConstant(s.name) >= 0 }):
		if len(s.Text) > maxConstantsBytes {
			return nil, nil, fmt.Errorf("%s is past the limit of 256 KiB for constants", path)
		}
		if options.Rows != "" {
			notes = append(notes, path+": power_rows is for tables, and does not apply to constants")
		}
		model, err = parseConstants(path, settings)
		return model, notes, err
	case syntax.IsJSON(s.Text):
		return nil, nil, fmt.Errorf("%s: this JSON has none of the constants, and is not read; %s", path, formats)
	}
	return readTable(s, options)
}
