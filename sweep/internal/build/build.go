// Package build says which release, and which very build, is running.
package build

import (
	"crypto/rand"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"regexp"
	"runtime/debug"
	"sync"
)

// release is the version of this source.
const release = "0.2.0"

// ToolVersion returns the release, and the commit if the build recorded one.
func ToolVersion() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Path == "github.com/rtsweep/rtsweep" {
		for _, setting := range info.Settings {
			if setting.Key == "vcs.revision" {
				return fmt.Sprintf("%s+%.12s", release, setting.Value)
			}
		}
	}
	return release
}

// Program returns a word that is the same for copies of this executable, and for no other.
var Program = sync.OnceValue(func() string {
	sum, err := hashExecutable()
	if err != nil {
		return rand.Text() // like no other, which costs only a longer replay
	}
	return fmt.Sprintf("%.12x", sum)
})

// buildID is what the linker puts near the start of a program. It has a hash of the content.
var buildID = regexp.MustCompile(`(?:Go\x00\x00|Go build ID: ")[\w-]{20}(/[\w-]{20}){3}`)

// hashExecutable reads only the start if that has a build id: the whole takes a tenth of a second.
func hashExecutable() ([]byte, error) {
	path, err := os.Executable()
	if err != nil {
		return nil, err
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // nothing was written
	start, err := io.ReadAll(io.LimitReader(file, 1<<15))
	hash := sha256.New()
	hash.Write(start)
	if err == nil && !buildID.Match(start) {
		_, err = io.Copy(hash, file)
	}
	return hash.Sum(nil), err
}
