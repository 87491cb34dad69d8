package source

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"
)

// deviceTreeMagic starts a compiled device tree, a .dtb or .dtbo file.
const deviceTreeMagic = "\xd0\x0d\xfe\xed"

// deviceTreeLine matches what only the source of a device tree has, even in an excerpt. That is its version, a node
// that is the root or is named by its label, or a property such as opp-hz = /bits/ 64 <408000000>;
var deviceTreeLine = regexp.MustCompile(
	`(?m)^\s*(/dts-v1/|(/|&\w+)\s*\{)|(^|[{;])\s*(compatible\s*=\s*"|[#\w,-]+\s*=\s*(/bits/\s*\d+\s*)?<[^<>]*>\s*[;,])`)

// ExplainDeviceTree replaces a reader's error if the file is a device tree. People try those, because Linux keeps a
// chip's operating points in them. The new error says which formats are read. A file that was read without an error
// is never taken for a device tree.
func ExplainDeviceTree(err error, path string, data []byte, formats string) error {
	const mostBytes = 1 << 16
	start := data[:min(len(data), mostBytes)]
	if err != nil && (bytes.HasPrefix(start, []byte(deviceTreeMagic)) || deviceTreeLine.Match(start)) {
		return fmt.Errorf("%s: a device tree is not read; %s", path, formats)
	}
	return err
}

// IsDeviceTree reports whether the text is surely a device tree, so that no reader need try it.
func (s *Source) IsDeviceTree() bool {
	return strings.Contains(s.Text, "opp-hz") || strings.HasPrefix(strings.TrimSpace(s.Text), "/dts-v1/")
}
