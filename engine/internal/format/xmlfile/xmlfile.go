// Package xmlfile is what the task files in XML share. It goes through the elements of a file, hands each to the
// reader of the file's [Schema], and adds the line to any error.
package xmlfile

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/engine/internal/format/taskfile"
	"github.com/rtsweep/rtsweep/internal/source"
)

// An Element is the start tag of an element. Its name and the names of its attributes are in lower case.
type Element struct {
	Name, Parent string
	Attributes   map[string]string
	// Err is the first fault in the attributes. Keeping it here lets a reader take several numbers and check once.
	Err error
}

// A Schema is a format of task files in XML.
type Schema struct {
	// Tool is the program whose files these are, and Name is what messages call such a file.
	Tool, Name string
	// Roots are the elements with which such a file may start, in lower case. Messages name the first.
	Roots []string
	// NewReader returns a reader that fills in the file.
	NewReader func(*taskfile.File) Reader
}

// A Reader is given the elements of a file in order, and is then told of its end.
type Reader interface {
	Read(e *Element) error
	End()
}

// Format returns a format that takes all XML, and chooses among the schemas by the file's first element.
func Format(schemas ...Schema) taskfile.Format {
	return taskfile.Format{
		Name:       "XML",
		Recognises: (*source.Source).IsXML,
		Read:       func(f *taskfile.File) error { return read(f, schemas) },
	}
}

// readerFor returns the reader of the schema that has a root. Its error names all the schemas.
func readerFor(f *taskfile.File, schemas []Schema, root string) (Reader, error) {
	var tools, roots []string
	for _, schema := range schemas {
		if slices.Contains(schema.Roots, root) {
			f.FormatName = schema.Name
			return schema.NewReader(f), nil
		}
		tools = append(tools, "a "+schema.Tool+" one")
		roots = append(roots, "<"+schema.Roots[0]+">")
	}
	tools[0] = "a " + schemas[0].Tool + " file"
	return nil, fmt.Errorf("not %s: it starts with <%.40s>, not %s",
		strings.Join(tools, " or "), root, strings.Join(roots, " or "))
}

// These bounds are far above what a file with the most tasks needs.
const (
	maxElements   = 200_000
	maxAttributes = 1_000_000
)

func read(f *taskfile.File, schemas []Schema) error {
	text := f.Source.Text
	if strings.Count(text, "<") > 2*maxElements || strings.Count(text, "=") > maxAttributes {
		return fmt.Errorf("%s is past the limit of %d elements or %d attributes",
			f.Source.Path, maxElements, maxAttributes)
	}
	decoder := xml.NewDecoder(strings.NewReader(text))
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	decoder.Entity = xml.HTMLEntity
	var reader Reader
	open := []string{""}
	for {
		line, _ := decoder.InputPos()
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) && reader != nil {
			reader.End()
			return nil
		}
		if invalid, ok := errors.AsType[*xml.SyntaxError](err); ok {
			return f.Errorf(invalid.Line, "not valid XML: %s", invalid.Msg)
		} else if err != nil {
			return f.Errorf(line, "not valid XML: %w", err)
		}
		switch token := token.(type) {
		case xml.EndElement:
			open = open[:len(open)-1]
		case xml.StartElement:
			e := newElement(token, open[len(open)-1])
			open = append(open, e.Name)
			switch {
			case e.Parent != "":
			case reader != nil:
				err = errors.New("a second document starts here; give each a file of its own")
			default:
				reader, err = readerFor(f, schemas, e.Name)
			}
			if err == nil {
				err = cmp.Or(reader.Read(e), e.Err)
			}
			if err != nil {
				return f.Errorf(line, "%w", err)
			}
		}
	}
}

func newElement(start xml.StartElement, parent string) *Element {
	e := &Element{Name: strings.ToLower(start.Name.Local), Parent: parent, Attributes: map[string]string{}}
	for _, a := range start.Attr {
		name := strings.ToLower(a.Name.Local)
		if _, twice := e.Attributes[name]; twice && a.Name.Space == "" {
			e.Err = cmp.Or(e.Err, fmt.Errorf("the attribute %.40s is given twice", a.Name.Local))
		}
		e.Attributes[name] = strings.TrimSpace(a.Value)
	}
	return e
}

// Text returns an attribute, or "" if the element lacks it.
func (e *Element) Text(name string) string { return e.Attributes[strings.ToLower(name)] }

// Word returns an attribute in lower case.
func (e *Element) Word(name string) string { return strings.ToLower(e.Text(name)) }

// Number returns an attribute as a number, or otherwise if the element lacks it.
func (e *Element) Number(name string, otherwise float64) float64 {
	if e.Text(name) == "" {
		return otherwise
	}
	return e.Parse(name, e.Text(name))
}

// Parse reads a number that is a part of an attribute. The name is for the error.
func (e *Element) Parse(name, text string) float64 {
	number, ok := source.ParseDecimal(text)
	if !ok {
		e.Err = cmp.Or(e.Err, fmt.Errorf("%s is %.40q, not a number", name, text))
		return 0
	}
	return number
}
