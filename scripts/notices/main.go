// Command notices writes the licence notices of everything that is linked into
// a built sweep command.
//
//	go run ./scripts/notices BINARY OUTPUT
//
// The binary may be for any system. Its build information names that system and
// the linked modules (components.go). The licences are read from the source of
// those modules (licences.go), and the fonts' notices from the binary itself
// (fonts.go). The command fails if it finds a module with no licence.
package main

import (
	"debug/buildinfo"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

func main() {
	if len(os.Args) != 3 {
		fmt.Fprintln(os.Stderr, "usage: notices BINARY OUTPUT")
		os.Exit(2)
	}
	if err := writeNotices(os.Args[1], os.Args[2]); err != nil {
		fmt.Fprintln(os.Stderr, "notices:", err)
		os.Exit(1)
	}
}

const introduction = `The sweep command contains the work of others, which is listed here with its licences.
These licences cover that work, and say nothing of rtsweep's own code.
`

func writeNotices(binaryPath, outputPath string) error {
	build, err := buildinfo.ReadFile(binaryPath)
	if err != nil {
		return err
	}
	components, err := componentsOf(build)
	if err != nil {
		return err
	}
	var text strings.Builder
	text.WriteString(introduction)
	for _, c := range components {
		section, err := c.notice()
		if err != nil {
			return err
		}
		text.WriteString(section)
	}
	binary, err := os.ReadFile(binaryPath)
	if err != nil {
		return err
	}
	text.WriteString(heading("Embedded fonts"))
	text.WriteString("Each font says this of itself. Its licence is above, with the module that carries it.\n")
	for _, font := range fontNotices(binary) {
		text.WriteString("\n" + font)
	}
	return os.WriteFile(outputPath, []byte(text.String()), 0o666)
}

func heading(title string) string {
	rule := strings.Repeat("=", 80)
	return fmt.Sprintf("\n%s\n%s\n%s\n", rule, title, rule)
}

// notice returns the component's section: its name, and the text of each of its licence files.
func (c *component) notice() (string, error) {
	paths, err := c.licenceFiles()
	if err != nil {
		return "", err
	}
	section := heading(c.path+" "+c.version) + credits[c.path]
	for _, path := range paths {
		text, err := os.ReadFile(filepath.Join(c.dir, path))
		if err != nil {
			return "", err
		}
		section += fmt.Sprintf("\n---- %s ----\n\n%s\n", path, strings.TrimRight(asUTF8(text), "\r\n"))
	}
	return section, nil
}
