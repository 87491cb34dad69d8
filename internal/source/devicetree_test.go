package source

import (
	"io"
	"strings"
	"testing"
)

func TestDeviceTreesAreToldFromOtherFiles(t *testing.T) {
	for text, want := range map[string]bool{
		"\xd0\x0d\xfe\xed\x00\x00\x01\x00":                                     true,
		"// SPDX-License-Identifier: MIT\n/dts-v1/;\n":                         true,
		"#include \"soc.dtsi\"\n/ {\n};":                                       true,
		"&cpu0 {\n\tstatus = \"okay\";\n};":                                    true,
		"table: opp-table {\n\tcompatible = \"operating-points-v2\";\n};":      true,
		"opp00 { opp-hz = /bits/ 64 <408000000>; };":                           true,
		"cpu@0 {\n\toperating-points = <\n\t\t792000 1100000\n\t>;\n};":        true,
		"clusters:\n  # from opp-hz = /bits/ 64 <408000000>;\n  - cores: many": false,
		"clusters:\n  - &big {cores: 2}\n  - *big":                             false,
		"frequency,power\n1,<1\n":                                              false,
	} {
		err := ExplainDeviceTree(io.EOF, "f", []byte(text), "use YAML")
		if strings.Contains(err.Error(), "f: a device tree is not read; use YAML") != want {
			t.Errorf("%q: %v", text, err)
		}
		if err := ExplainDeviceTree(nil, "f", []byte(text), ""); err != nil {
			t.Errorf("%q was read, and then refused: %v", text, err)
		}
	}
}
