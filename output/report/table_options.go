package report

import (
	"fmt"
	"slices"
)

// TableOptions say what [WriteTablesWith] prints, and how.
type TableOptions struct {
	Measures []string
	// Format is text, markdown, latex, csv or json.
	Format string
	// Rows and Columns name the parameters that go down the side of a table and across its top, the outermost first.
	// A parameter that neither names goes across if Columns is empty, and otherwise down.
	Rows, Columns []string
	// Booktabs asks for the rules of that LaTeX package.
	Booktabs bool
	// BoldBest prints the best value of each row and measure in bold. That is the lowest, unless Highest is set.
	BoldBest, Highest bool
}

// An optionError is an [ErrOption] whose text starts with the flag at fault.
type optionError struct{ text string }

func (e optionError) Error() string { return e.text }

func (e optionError) Unwrap() error { return ErrOption }

func optionErrorf(format string, arguments ...any) error {
	return optionError{fmt.Sprintf(format, arguments...)}
}

// CheckFormat returns an error unless [WriteTables] knows a format.
func CheckFormat(format string) error {
	if !slices.Contains([]string{"text", "markdown", "latex", "csv", "json"}, format) {
		return fmt.Errorf("%w: unknown format %q (valid: text, markdown, latex, csv, json)", ErrOption, format)
	}
	return nil
}

// Check returns an error for options that suit no sweep.
func (o *TableOptions) Check() error {
	if err := CheckFormat(o.Format); err != nil {
		return err
	}
	named := slices.Concat(o.Rows, o.Columns)
	for i, name := range named {
		switch {
		case o.Format == "csv" || o.Format == "json":
			return optionErrorf("%s goes with the formats text, markdown and latex; "+
				"%s has a row for each point, under fixed names", o.flagOf(name), o.Format)
		case name == "":
			return optionErrorf("%s has an empty name", o.flagOf(name))
		case slices.Contains(o.Rows, name) && slices.Contains(o.Columns, name):
			return optionErrorf("--columns: %s is in the rows already", name)
		case slices.Contains(named[:i], name):
			return optionErrorf("%s names %s twice", o.flagOf(name), name)
		}
	}
	switch {
	case o.Booktabs && o.Format != "latex":
		return optionErrorf("--booktabs goes with the format latex")
	case o.BoldBest && o.Format != "latex" && o.Format != "markdown":
		return optionErrorf("--bold-best goes with the formats markdown and latex")
	case o.Highest && !o.BoldBest:
		return optionErrorf("--highest goes with --bold-best")
	}
	return nil
}

// flagOf returns the flag that names a parameter.
func (o *TableOptions) flagOf(name string) string {
	if slices.Contains(o.Rows, name) {
		return "--rows"
	}
	return "--columns"
}
