package main

import (
	"fmt"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

var (
	licenceName = regexp.MustCompile(`(?i)^((un)?licen[cs]e|copying|ofl)\b`)
	// companionName matches the files that a licence refers to, but that are
	// not licences themselves.
	companionName = regexp.MustCompile(`(?i)^(notice|patents|authors|copyright)\b`)
)

// hiddenLicences lists the licence files that cannot be recognized by their
// names. Each applies if a package in its folder is linked.
var hiddenLicences = []struct{ module, folder, file string }{
	{"github.com/golang/freetype", ".", "licenses/ftl.txt"},
	{"golang.org/x/image", "font/gofont", "font/gofont/ttfs/README"},
}

// credits holds the sentences that a module's licence requires in our own
// documentation.
var credits = map[string]string{
	"github.com/golang/freetype": "Of its two licences, this module is used under the FreeType License.\n" +
		"This software is based in part on the work of the FreeType Team (https://freetype.org).\n",
}

// licenceFiles returns the licence files in the component's root, and in each
// folder on the way to a linked package. The subfolders matter because a module
// may hold other people's code under another licence. The paths are relative,
// and are written with slashes.
func (c *component) licenceFiles() (files []string, err error) {
	folders := map[string]bool{".": true}
	for _, folder := range c.packages {
		for ; folder != "."; folder = path.Dir(folder) {
			folders[folder] = true
		}
	}
	for folder := range folders {
		entries, err := os.ReadDir(filepath.Join(c.dir, folder))
		if err != nil {
			return nil, err
		}
		for _, entry := range entries {
			name := entry.Name()
			isText := !entry.IsDir() && !strings.HasSuffix(name, ".go")
			if isText && (licenceName.MatchString(name) || companionName.MatchString(name)) {
				files = append(files, path.Join(folder, name))
			}
		}
	}
	// Some distributions of Linux move Go's licence out of GOROOT. The copies
	// that come with Go's vendored modules have the same text, so for Go a
	// licence in any folder will do.
	isOwnLicence := func(file string) bool {
		return (path.Dir(file) == "." || c.path == goItself) && licenceName.MatchString(path.Base(file))
	}
	if !slices.ContainsFunc(files, isOwnLicence) {
		return nil, fmt.Errorf("%s %s has no licence file in %s", c.path, c.version, c.dir)
	}
	for _, hidden := range hiddenLicences {
		if hidden.module == c.path && folders[hidden.folder] {
			files = append(files, hidden.file)
		}
	}
	slices.Sort(files)
	return files, nil
}

// asUTF8 converts a text to UTF-8. A text that is not valid UTF-8 is read as
// Latin-1, which is the encoding of FreeType's licence.
func asUTF8(text []byte) string {
	if !utf8.Valid(text) {
		text, _ = charmap.ISO8859_1.NewDecoder().Bytes(text) // Any byte is valid Latin-1.
	}
	return string(text)
}
