package source

import (
	"fmt"
	"testing"
)

func TestDecode(t *testing.T) {
	for _, c := range []struct{ data, want string }{
		{"\ufeffa\r\nb\rc\x00", "a\nb\nc"},
		{"\xff\xfea\x00\xfc\x00", "aü"},
		{"\x00\x00\xfe\xff\x00\x00\x00a", "a"},
		{"１０\u00a0\u22122\u200b", "10 -2"},
		{"```csv\na\n```\n", "\na\n"},
		{"a\xfc", "aü"},
	} {
		s, err := Decode("f", []byte(c.data))
		if err != nil || s.Text != c.want || (s.Notes != nil) != (c.data == "a\xfc") {
			t.Errorf("%q: got %+v, %v, want %q", c.data, s, err, c.want)
		}
	}
	for data, want := range map[string]string{" \n": "f is empty", "ab\x00c": "f is not a text file"} {
		if _, err := Decode("f", []byte(data)); err == nil || err.Error() != want {
			t.Errorf("%q: got %v, want %s", data, err, want)
		}
	}
}

func TestNumbersKeepTheirDecimals(t *testing.T) {
	// Multiplying 0.07 by 100 gives 7.000000000000001.
	if got := [2]float64{Shifted(0.07, 2), Shifted(600, -3)}; got != [2]float64{7, 0.6} {
		t.Errorf("shifted: %v", got)
	}
	if got := FormatNumber(1.125) + " " + FormatNumber(0.125); got != "1.1250 0.125" {
		t.Errorf("formatted: %s", got)
	}
	for text, want := range map[string]bool{"-1.5e3": true, ".5": true, "inf": false, "0x1p2": false, "1,5": false} {
		if _, ok := ParseDecimal(text); ok != want {
			t.Errorf("%s is a decimal: %t", text, ok)
		}
	}
}

func TestNamesOfCells(t *testing.T) {
	if got := fmt.Sprint(Place{7, 2}, Place{1, 25}, Place{1, 26}, Place{3, 16383}); got != "C7 Z1 AA1 XFD3" {
		t.Error(got)
	}
}
