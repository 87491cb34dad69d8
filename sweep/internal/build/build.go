// Package build says which release of the tool is running, and which executable. Both are stored with the results.
// The release tells a reader what made them, and the executable's identity tells a later run whether it must replay
// stored runs before it adds to them.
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

// Program returns a text that is the same for all copies of this executable, and differs for any other.
var Program = sync.OnceValue(func() string {
	sum, err := hashExecutable()
	if err != nil {
		return rand.Text() // it then counts as a new build, which costs only a longer replay
	}
	return fmt.Sprintf("%.12x", sum)
})

// buildID matches the id that the linker puts near the start of a program. The id includes a hash of the whole
// content.
var buildID = regexp.MustCompile(`(?:Go\x00\x00|Go build ID: ")[\w-]{20}(/[\w-]{20}){3}`)

// hashExecutable hashes only the start of the file if that has a build id, because hashing all of it takes a tenth
// of a second.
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
