package process

import (
	"strings"
	"testing"
)

func TestWindowsKeepsBackslashes(t *testing.T) {
	for command, want := range map[string]string{
		`C:\Python\python.exe  .\new\t.py`:      `C:\Python\python.exe|.\new\t.py`,
		`"C:\Program Files\m.exe" \\host\share`: `C:\Program Files\m.exe|\\host\share`,
		`m "\\host\c$\O'Brien" out\ ""`:         `m|\\host\c$\O'Brien|out\|`,
		`m "my out\\" --in="a b"\é`:             `m|my out\|--in=a b\é`,
		`python -c "print(\"a b\")"`:            `python|-c|print("a b")`,
		`'C:\it'"'"'s\' 'a\"b'`:                 `C:\it's\|a\"b`, // as the Python package quotes a list
		`m "open`:                               "a quote is not closed",
	} {
		words, err := splitCommand(command, "windows")
		got := strings.Join(words, "|")
		if err != nil {
			got = err.Error()
		}
		if got != want {
			t.Errorf("%s: got %s, want %s", command, got, want)
		}
	}
	if words, _ := splitCommand(`my\ model`, "linux"); len(words) != 1 || words[0] != "my model" {
		t.Errorf("on Linux a backslash no longer escapes: %q", words)
	}
}
