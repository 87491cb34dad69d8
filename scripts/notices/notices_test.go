package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
)

func moduleWith(t *testing.T, files ...string) *component {
	t.Helper()
	c := &component{path: "example.com/m", version: "v1.0.0", dir: t.TempDir(), packages: []string{"a/b"}}
	for _, file := range append(files, "a/b/code.go") {
		path := filepath.Join(c.dir, file)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte("\xa9 in "+file), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return c
}

func TestLicencesOnTheWayToALinkedPackage(t *testing.T) {
	c := moduleWith(t, "LICENSE.md", "NOTICE", "a/COPYING", "a/b/license.go", "unused/LICENSE")
	files, err := c.licenceFiles()
	if err != nil || !slices.Equal(files, []string{"LICENSE.md", "NOTICE", "a/COPYING"}) {
		t.Errorf("got %q, %v", files, err)
	}
	notice, _ := c.notice()
	if !strings.Contains(notice, "example.com/m v1.0.0") || !strings.Contains(notice, "© in a/COPYING") {
		t.Errorf("got %s", notice)
	}
}

func TestAModuleWithNoLicenceIsRefused(t *testing.T) {
	if notice, err := moduleWith(t, "AUTHORS", "a/LICENSE").notice(); err == nil {
		t.Errorf("got %s", notice)
	}
}

func TestFontsAreFoundInABinary(t *testing.T) {
	noise := []byte("code\x00\x01\x00\x00\x00more code")
	notices := fontNotices(slices.Concat(noise, liberationsansregular.TTF, noise))
	if len(notices) != 1 {
		t.Fatalf("got %q", notices)
	}
	if !strings.HasPrefix(notices[0], "Liberation Sans\n") || !strings.Contains(notices[0], "Red Hat") {
		t.Errorf("got %q", notices)
	}
}
