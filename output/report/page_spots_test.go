package report

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"testing"
)

func drawnForPage(t *testing.T, s *Sweep) *pageCanvas {
	t.Helper()
	views, err := s.views(Options{})
	if err != nil {
		t.Fatal(err)
	}
	c, err := views[0].figures()[0].drawForPage()
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestAFigureTellsThePageItsSpotsAndKeys(t *testing.T) {
	c := drawnForPage(t, grid(4, 1, 3))
	rows := convertAll(c.spots, func(s spot) int { return s.row })
	if want := []int{0, 3, 6, 9, 1, 4, 7, 10, 2, 5, 8, 11}; !slices.Equal(rows, want) {
		t.Errorf("the spots are of the rows %v", rows)
	}
	if len(c.keys) != 3 {
		t.Fatalf("the keys are %v", c.keys)
	}
	for i, k := range c.keys {
		first, last := c.spots[4*i], c.spots[4*i+3]
		if first.curve != k.curve || last.curve != k.curve || first.at.X >= last.at.X {
			t.Errorf("the curve %q goes from %+v to %+v", k.label, first, last)
		}
		if dots := `<polyline class="` + c.classOf(k.curve); !bytes.Contains(c.svg(), []byte(dots)) {
			t.Errorf("no %s in %s", dots, c.svg())
		}
	}
}

func TestAHeatMapHasASpotInEachCell(t *testing.T) {
	if c := drawnForPage(t, grid(6, 5, 2)); len(c.spots) != 30 || c.spots[0].at.Y != c.spots[5].at.Y {
		t.Errorf("the spots are %+v", c.spots)
	}
}

func TestUsersTextStaysTextInThePagesImage(t *testing.T) {
	decoder := xml.NewDecoder(bytes.NewReader(drawnForPage(t, grid(4, 1, 3)).svg()))
	isShown := false
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		}
		if element, ok := token.(xml.StartElement); err != nil || ok && element.Name.Local == "script" {
			t.Fatalf("the SVG has %v, %v", token, err)
		}
		text, _ := token.(xml.CharData)
		isShown = isShown || bytes.Contains(text, []byte("<script>"))
	}
	if !isShown {
		t.Error("the name is not in the legend")
	}
}
