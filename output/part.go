package output

import (
	"cmp"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// A PointID identifies a point: a study, its seed, and a value for each parameter.
type PointID [16]byte

func (id PointID) String() string { return hex.EncodeToString(id[:]) }

// ParsePointID is the inverse of [PointID.String].
func ParsePointID(text string) (id PointID, err error) {
	if len(text) != 2*len(id) {
		return id, fmt.Errorf("%q is not a point's id", text)
	}
	_, err = hex.Decode(id[:], []byte(text))
	return id, err
}

// A Span stands for consecutive reps of one point that are stored in
// consecutive rows.
type Span struct {
	Point          PointID
	FirstRep, Reps int64
}

// A Part is one file of runs/, as its footer describes it.
type Part struct {
	Path string
	// Origin names the model and its version.
	Origin string
	// Groups lists the spans of each row group, in the order of its rows.
	Groups [][]Span
	// Columns has only the names and the types of the columns.
	Columns []Column
	// Tool is the release that simulated the runs, and Program identifies the
	// exact build. Both are empty in a part of release 0.1.0.
	Tool, Program string
	// Unfilled names the columns that an upgrade added and could only leave null.
	Unfilled []string
	// Corrections names the corrections that the model had when it simulated
	// the runs. A copy of the part keeps the list.
	Corrections []string
}

func (p *Part) metadata() map[string]string {
	pairs := map[string]string{
		toolKey:        p.Tool,
		programKey:     p.Program,
		unfilledKey:    strings.Join(p.Unfilled, " "),
		correctionsKey: strings.Join(p.Corrections, " "),
	}
	maps.DeleteFunc(pairs, func(_, value string) bool { return value == "" }) // These four keys are optional.
	pairs[originKey] = p.Origin
	pairs[runsKey] = encodeSpans(p.Groups)
	return pairs
}

// partPrefix starts the name of every part, and of every draft of a part.
const partPrefix = "part-"

// The keys of a part's metadata.
const (
	originKey      = "rtsweep.origin"
	runsKey        = "rtsweep.runs"
	toolKey        = "rtsweep.tool"
	programKey     = "rtsweep.program"
	unfilledKey    = "rtsweep.unfilled"
	correctionsKey = "rtsweep.corrections"
)

// Origin returns the [Part.Origin] of this sweep's parts.
func (m *Manifest) Origin() string { return fmt.Sprintf("%s version %d", m.Model, m.ModelVersion) }

// encodeSpans writes a line for each row group, and "point:first:count" for each span.
func encodeSpans(groups [][]Span) string {
	var text []byte
	for _, spans := range groups {
		for _, s := range spans {
			text = append(hex.AppendEncode(text, s.Point[:]), ':')
			text = append(strconv.AppendInt(text, s.FirstRep, 10), ':')
			text = append(strconv.AppendInt(text, s.Reps, 10), ' ')
		}
		text = append(text, '\n')
	}
	return string(text)
}

func decodeSpans(text string) (groups [][]Span, err error) {
	for line := range strings.Lines(text) {
		spans := make([]Span, 0, strings.Count(line, " "))
		for field := range strings.FieldsSeq(line) {
			point, rest, _ := strings.Cut(field, ":")
			first, count, _ := strings.Cut(rest, ":")
			var s Span
			var errs [3]error
			s.Point, errs[0] = ParsePointID(point)
			s.FirstRep, errs[1] = strconv.ParseInt(first, 10, 64)
			s.Reps, errs[2] = strconv.ParseInt(count, 10, 64)
			if err := cmp.Or(errs[:]...); err != nil {
				return nil, err
			}
			spans = append(spans, s)
		}
		groups = append(groups, spans)
	}
	return groups, nil
}

// readPart checks and reads the footer of a part. It does not read the rows.
func (f Folder) readPart(path string) (*Part, error) {
	part := &Part{Path: path}
	return part, withFile(f.files(), path, func(file *io.SectionReader) error {
		if _, err := checkFooter(path, file); err != nil {
			return err
		}
		r, err := newParquetReader(file)
		if err == nil {
			part.Origin = r.metadata(originKey)
			part.Tool, part.Program = r.metadata(toolKey), r.metadata(programKey)
			part.Unfilled = strings.Fields(r.metadata(unfilledKey))
			part.Corrections = strings.Fields(r.metadata(correctionsKey))
			part.Columns = r.columns()
			part.Groups, err = decodeSpans(r.metadata(runsKey))
		}
		if err != nil {
			return fmt.Errorf("reading %s: %w", path, err)
		}
		return nil
	})
}

// Parts reads and checks the footer of each file in runs/. It returns the sound
// parts and the damaged parts separately. The error wraps ErrForeign if a file
// is not a part at all.
func (f Folder) Parts() (parts []*Part, damaged []*DamageError, err error) {
	names, err := f.list(runsDir)
	if err != nil {
		return nil, nil, err
	}
	for _, name := range names {
		if name == emptyPart {
			continue
		}
		part, err := f.readPart(f.path(runsDir, name))
		damage, isDamage := errors.AsType[*DamageError](err)
		switch {
		case err == nil:
			if len(parts) > 0 && SameColumns(part.Columns, parts[0].Columns) {
				part.Columns = parts[0].Columns // Share them, as a folder may have many thousand parts.
			}
			parts = append(parts, part)
		case errors.Is(err, fs.ErrNotExist): // Another process has just set the part aside.
		case !strings.Contains(name, partPrefix) || !strings.HasSuffix(name, ".parquet"):
			return nil, nil, fmt.Errorf("%s is %w; move it out of %s", part.Path, ErrForeign, runsDir)
		case isDamage:
			damaged = append(damaged, damage)
		default:
			return nil, nil, err
		}
	}
	return parts, damaged, nil
}

// HasParts reports whether runs/ has any part, without reading one.
func (f Folder) HasParts() bool {
	names, _ := f.list(runsDir) // A folder that cannot be listed has none to offer.
	return slices.ContainsFunc(names, func(name string) bool { return name != emptyPart })
}

// WritePart stores a whole part in runs/, under the last element of its Path.
// Each batch of rows must match one of the part's Groups. WritePart does not
// look for other writers of the same runs, so use it only where there can be
// none, as when copying a folder.
func (f Folder) WritePart(part *Part, rows Table) error {
	rows.Metadata = part.metadata()
	if err := f.write(f.path(runsDir, filepath.Base(part.Path)), rows.writeSealed); err != nil {
		return err
	}
	return f.remove(runsDir, emptyPart)
}

// Check reads a whole part, and returns a *DamageError if it has changed.
func (f Folder) Check(part *Part) error { return f.checkSealed(part.Path) }
