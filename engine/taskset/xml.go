package taskset

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/rtsweep/rtsweep/internal/syntax"
)

// An element is the start of one in an XML file. Its names are in lower case.
type element struct {
	name, parent string
	attributes   map[string]string
	// err is the first fault in the attributes that were asked for.
	err error
}

// An xmlFormat is given the elements of a file in order, and then told of its end.
type xmlFormat interface {
	read(e *element) error
	end() error
}

// Bounds far above those of a file with the most tasks.
const (
	maxElements   = 200_000
	maxAttributes = 1_000_000
)

func (b *builder) readXML(text string) error {
	if strings.Count(text, "<") > 2*maxElements || strings.Count(text, "=") > maxAttributes {
		return fmt.Errorf("%s is past the limit of %d elements or %d attributes", b.path, maxElements, maxAttributes)
	}
	decoder := xml.NewDecoder(strings.NewReader(text))
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	decoder.Entity = xml.HTMLEntity
	var format xmlFormat
	open := []string{""}
	for {
		line, _ := decoder.InputPos()
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) && format != nil {
			return format.end()
		}
		if invalid, ok := errors.AsType[*xml.SyntaxError](err); ok {
			return syntax.Errorf(b.path, invalid.Line, "not valid XML: %s", invalid.Msg)
		} else if err != nil {
			return syntax.Errorf(b.path, line, "not valid XML: %w", err)
		}
		switch token := token.(type) {
		case xml.EndElement:
			open = open[:len(open)-1]
		case xml.StartElement:
			e := newElement(token, open[len(open)-1])
			open = append(open, e.name)
			if e.parent == "" {
				format, err = b.formatOf(e.name, format)
			}
			if err == nil {
				err = cmp.Or(format.read(e), e.err)
			}
			if err != nil {
				return syntax.Errorf(b.path, line, "%w", err)
			}
		}
	}
}

func (b *builder) formatOf(root string, earlier xmlFormat) (xmlFormat, error) {
	switch {
	case earlier != nil:
		return nil, errors.New("a second document starts here; give each a file of its own")
	case root == "simulation":
		return &simSoReader{builder: b}, nil
	case root == "taskset" || root == "testpoint":
		return &schedcatReader{builder: b}, nil
	}
	return nil, fmt.Errorf("not a SimSo file or a schedcat one: it starts with <%.40s>, not <simulation> or <taskset>", root)
}

func newElement(start xml.StartElement, parent string) *element {
	e := &element{name: strings.ToLower(start.Name.Local), parent: parent, attributes: map[string]string{}}
	for _, a := range start.Attr {
		name := strings.ToLower(a.Name.Local)
		if _, twice := e.attributes[name]; twice && a.Name.Space == "" {
			e.err = cmp.Or(e.err, fmt.Errorf("the attribute %.40s is given twice", a.Name.Local))
		}
		e.attributes[name] = strings.TrimSpace(a.Value)
	}
	return e
}

func (e *element) text(name string) string { return e.attributes[strings.ToLower(name)] }

// word returns an attribute in lower case.
func (e *element) word(name string) string { return strings.ToLower(e.text(name)) }

func (e *element) number(name string, otherwise float64) float64 {
	if e.text(name) == "" {
		return otherwise
	}
	return e.parse(name, e.text(name), 0)
}

// parse returns a number times a power of ten, which it applies to the decimal text.
func (e *element) parse(name, text string, shift int) float64 {
	number, err := strconv.ParseFloat(text, 64)
	if err != nil || strings.Trim(text, "0123456789+-.eE") != "" {
		e.err = cmp.Or(e.err, fmt.Errorf("%s is %.40q, not a number", name, text))
		return 0
	}
	return shifted(number, shift)
}

// shifted moves the decimal point, so that 600 µs is exactly 0.6 ms.
func shifted(number float64, shift int) float64 {
	digits, exponent, _ := strings.Cut(strconv.FormatFloat(number, 'e', -1, 64), "e")
	power, _ := strconv.Atoi(exponent)
	number, _ = strconv.ParseFloat(digits+"e"+strconv.Itoa(power+shift), 64) // too large is infinite, which Check refuses
	return number
}
