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
	// companionName matches the files that licences refer to, and that are none themselves.
	companionName = regexp.MustCompile(`(?i)^(notice|patents|authors|copyright)\b`)
)

// hiddenLicences lists the files that their names do not give away. Each applies if a package in its folder is linked.
var hiddenLicences = []struct{ module, folder, file string }{
	{"github.com/golang/freetype", ".", "licenses/ftl.txt"},
	{"golang.org/x/image", "font/gofont", "font/gofont/ttfs/README"},
}

// credits has the sentences that a licence wants in our own documentation.
var credits = map[string]string{
	"github.com/golang/freetype": "Of its two licences, this module is used under the FreeType License.\n" +
		"This software is based in part on the work of the FreeType Team (https://freetype.org).\n",
}

// licenceFiles returns those of the component's root, and of each folder on the way to a linked package, since
// a module may hold code of others under a licence of its own. The paths are relative, and have slashes.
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
	// Some distributions of Linux move Go's licence out of GOROOT. Its copy for the vendored modules is the same text.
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

// asUTF8 takes a text that is not UTF-8 for Latin-1, as FreeType's licence is.
func asUTF8(text []byte) string {
	if !utf8.Valid(text) {
		text, _ = charmap.ISO8859_1.NewDecoder().Bytes(text) // every byte has a meaning in it
	}
	return string(text)
}
