package output

import (
	"cmp"
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// An Annex is a folder beside runs/, with records of runs that a replay would not give again. Its files have the
// form of parts: they are sealed, never change, and list their runs in their footer. A results folder is whole
// without any annex.
type Annex string

const (
	// Failures has a row for each run that failed.
	Failures Annex = "failures"
	// Costs has a row for each stored run of a command. Each of its files is named like the part with those runs.
	Costs Annex = "costs"
)

// keptDir holds the files that the runs of a command have kept.
const keptDir = "files"

// KeptFiles returns the folder for the files that one run has kept.
func (f Folder) KeptFiles(point PointID, rep int64) string {
	return f.path(keptDir, point.String(), strconv.FormatInt(rep, 10))
}

// AllKeptFiles returns the folder that holds the kept files of all runs.
func (f Folder) AllKeptFiles() string { return f.path(keptDir) }

// maxListings limits how often an annex is listed again because its files keep changing.
const maxListings = 10

// AnnexParts reads the footers of an annex's files, and checks each file in full. It returns the sound files and
// the damaged files separately, and passes over files that a sweep did not write.
func (f Folder) AnnexParts(annex Annex) (parts []*Part, damaged []*DamageError, err error) {
	for range maxListings {
		// If a file vanishes, another process has moved its rows into a file that our list may lack.
		if parts, damaged, err = f.listAnnex(annex); !errors.Is(err, fs.ErrNotExist) {
			break
		}
	}
	return parts, damaged, err
}

func (f Folder) listAnnex(annex Annex) (parts []*Part, damaged []*DamageError, err error) {
	names, err := f.list(string(annex))
	if err != nil {
		return nil, nil, err
	}
	for _, name := range names {
		if !strings.HasPrefix(name, partPrefix) || !strings.HasSuffix(name, ".parquet") {
			continue
		}
		part, err := f.readPart(f.path(string(annex), name))
		if err == nil {
			err = f.Check(part)
		}
		damage, isDamage := errors.AsType[*DamageError](err)
		switch {
		case isDamage:
			damaged = append(damaged, damage)
		case err != nil:
			return nil, nil, err
		default:
			parts = append(parts, part)
		}
	}
	return parts, damaged, nil
}

// annexDraftPrefix starts the name of each draft of an annex's file, so that those of killed processes can be found.
const annexDraftPrefix = "annex-"

// tidyAnnexes removes what a complete sweep has no use for: the costs of parts that were never stored, and the
// damaged records of failures.
func (f Folder) tidyAnnexes() error {
	costs, costsErr := f.list(string(Costs))
	parts, partsErr := f.list(runsDir)
	_, damaged, failuresErr := f.AnnexParts(Failures)
	err := cmp.Or(costsErr, partsErr, failuresErr)
	for _, name := range costs {
		_, hasPart := slices.BinarySearch(parts, name)
		if err == nil && !hasPart && strings.HasPrefix(name, partPrefix) {
			err = f.remove(string(Costs), name)
		}
	}
	for _, damage := range damaged {
		err = cmp.Or(err, f.remove(string(Failures), filepath.Base(damage.Path)))
	}
	_ = f.remove(string(Failures)) // This fails, as it should, unless the folder is empty.
	return err
}

// A GroupWriter takes one row group, and the spans that describe its rows.
type GroupWriter func(rows *Batch, spans []Span) error

// NewAnnexName returns a name that no other file of an annex has.
func NewAnnexName() string { return partPrefix + strings.ToLower(rand.Text()[:16]) + ".parquet" }

// WriteAnnex stores a file in an annex, with the row groups that fill writes. The file appears whole or not at all.
func (f Folder) WriteAnnex(annex Annex, name string, columns []Column, fill func(GroupWriter) error) error {
	return f.writeBy(annexDraftPrefix, f.path(string(annex), name), func(w io.Writer) error {
		file, err := newSealer(w, columns)
		if err != nil {
			return err
		}
		var groups [][]Span
		err = fill(func(rows *Batch, spans []Span) error {
			groups = append(groups, append([]Span(nil), spans...))
			return file.Write(rows)
		})
		if err == nil {
			_, err = file.seal(map[string]string{runsKey: encodeSpans(groups)})
		}
		return err
	})
}

// RemoveAnnexPart removes a file that [Folder.AnnexParts] has listed. It is no error if the file is gone already.
func (f Folder) RemoveAnnexPart(annex Annex, part *Part) error {
	return f.remove(string(annex), filepath.Base(part.Path))
}
