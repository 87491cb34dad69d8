package pointtable

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/rtsweep/rtsweep/internal/syntax"
	"github.com/rtsweep/rtsweep/internal/tabletext"
)

func (r *reader) errorf(line int, format string, args ...any) error {
	return syntax.Errorf(r.path, line, format, args...)
}

func (r *reader) notef(format string, args ...any) {
	r.notes = append(r.notes, r.path+": "+fmt.Sprintf(format, args...))
}

// withSheet adds the sheet to an error, since a line alone does not say where in a workbook it is.
func (r *reader) withSheet(err error) error {
	if r.sheetName == "" {
		return err
	}
	return fmt.Errorf("%w (in the sheet %q)", err, r.sheetName)
}

// withLine gives line 1 to an error about the whole file, which starts with the path alone.
func (r *reader) withLine(err error) error {
	cause := strings.TrimPrefix(err.Error(), r.path)
	if rest, isAfterColon := strings.CutPrefix(cause, ": "); isAfterColon {
		return r.errorf(1, "%s", rest)
	}
	if strings.HasPrefix(cause, " ") {
		return r.errorf(1, "the file%s", cause)
	}
	return err
}

func (r *reader) noteLines(what string, numbers []int) {
	var texts []string
	for _, number := range numbers {
		texts = append(texts, strconv.Itoa(number))
	}
	if texts != nil {
		r.notef("%s: line %s", what, tabletext.Join(texts))
	}
}
