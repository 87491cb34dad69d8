package model

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// An Input is a file that a spec names. Its bytes are read only once, so the bytes that are hashed are the bytes
// that are simulated, even if the file changes meanwhile.
type Input struct {
	// Name is what the spec calls the file, and Path is where its bytes were found.
	Name, Path string
	Data       []byte
	Hash       string

	mutex    sync.Mutex
	readings map[readingKey]*reading
}

// A readingKey says how a file is read: as which File parameter, and with which values of that parameter's
// ReadWith.
type readingKey struct {
	param    int
	settings string
}

// A reading is what a parameter's Load made of a file.
type reading struct {
	content any
	notes   []string
	err     error
}

// An InputError says that a file cannot be read in the way that a point asks for.
type InputError struct{ error }

// Unwrap returns the error of the parameter's Load.
func (e InputError) Unwrap() error { return e.error }

// read parses one of a point's files. The result is cached, and shared by all points that read the file in the same
// way.
func (p *Point) read(param int) *reading {
	declared := &p.Catalog.Params[param]
	file := p.Values[param].File
	key := readingKey{param: param}
	settings := map[string]string{}
	for i, name := range declared.ReadWith {
		other := p.Catalog.readWith[param][i]
		if !p.Values[other].IsNull() {
			settings[name] = p.Catalog.Format(other, p.Values[other])
		}
		key.settings += settings[name] + "\x00"
	}
	file.mutex.Lock()
	defer file.mutex.Unlock()
	if known := file.readings[key]; known != nil {
		return known
	}
	r := &reading{content: file.Data}
	if declared.Load != nil {
		r.content, r.notes, r.err = declared.Load(file.Path, file.Data, settings)
	}
	if file.readings == nil {
		file.readings = map[readingKey]*reading{}
	}
	file.readings[key] = r
	return r
}

// A recentReading saves a point that is used again the work of looking up the same reading.
type recentReading struct {
	file *Input
	// settings has the values of the parameter's ReadWith.
	settings []output.Cell
	reading  *reading
}

// readAgain is [Point.read] for a point that may have read the same file in the same way the last time.
func (p *Point) readAgain(param int, last *recentReading) *reading {
	others := p.Catalog.readWith[param]
	isCurrent := func(other int, setting output.Cell) bool { return SameCell(p.Values[other].Cell, setting) }
	if last.file == p.Values[param].File && slices.EqualFunc(others, last.settings, isCurrent) {
		return last.reading
	}
	*last = recentReading{file: p.Values[param].File, settings: last.settings[:0], reading: p.read(param)}
	for _, other := range others {
		last.settings = append(last.settings, p.Values[other].Cell)
	}
	p.tracker().Changed(param)
	return last.reading
}

// loadInputs reads the point's files.
func (p *Point) loadInputs() error {
	for i := 0; p.loaded != nil && i < len(p.Catalog.files); i++ {
		p.loaded[p.Catalog.files[i]] = nil
	}
	for i, param := range p.Catalog.files {
		if p.Values[param].File == nil {
			continue
		}
		if p.loaded == nil {
			p.loaded = make([]any, len(p.Values))
			p.lastRead = make([]recentReading, len(p.Catalog.files))
		}
		r := p.readAgain(param, &p.lastRead[i])
		if r.err != nil {
			return usererr.Wrap(InputError{r.err})
		}
		p.loaded[param] = r.content
	}
	return nil
}

// Notes returns the notes from all readings of the file so far. They call the file by its name and not by its path,
// since the name stays true when the spec or its results are moved.
func (f *Input) Notes() (notes []usererr.Note) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	byKey := func(a, b readingKey) int { return cmp.Or(a.param-b.param, cmp.Compare(a.settings, b.settings)) }
	for _, key := range slices.SortedFunc(maps.Keys(f.readings), byKey) {
		for _, text := range f.readings[key].notes {
			if rest, ok := strings.CutPrefix(text, f.Path); ok {
				text = f.Name + rest
			}
			notes = append(notes, usererr.Note{Text: text})
		}
	}
	return notes
}
