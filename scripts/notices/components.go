package main

import (
	"bytes"
	"debug/buildinfo"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// A component is a module that is linked into the binary, or Go's own runtime
// and standard library.
type component struct {
	path, version string
	dir           string
	// packages has the folder of each linked package, relative to dir and
	// written with slashes.
	packages []string
}

const goItself = "The Go runtime and standard library"

// A listedPackage is what "go list" says of a package.
type listedPackage struct {
	Dir      string
	Standard bool
	Module   struct{ Path, Version, Dir string }
}

// componentsOf returns Go itself, and then each module that the binary names.
func componentsOf(build *buildinfo.BuildInfo) ([]*component, error) {
	packages, err := listPackages(build)
	if err != nil {
		return nil, err
	}
	goRoot, err := exec.Command("go", "env", "GOROOT").Output()
	if err != nil {
		return nil, fmt.Errorf("go env: %w", err)
	}
	components := []*component{{path: goItself, version: build.GoVersion}}
	for _, module := range build.Deps {
		components = append(components, &component{path: module.Path, version: module.Version})
	}
	for _, c := range components {
		for _, p := range packages {
			path, version, dir := p.Module.Path, p.Module.Version, p.Module.Dir
			if p.Standard { // This includes Go's own copies of some modules.
				path, version, dir = goItself, build.GoVersion, strings.TrimSpace(string(goRoot))
			}
			if path != c.path || version != c.version {
				continue
			}
			c.dir = dir
			folder, err := filepath.Rel(c.dir, p.Dir)
			if err != nil {
				return nil, err
			}
			c.packages = append(c.packages, filepath.ToSlash(folder))
		}
		if c.dir == "" {
			return nil, fmt.Errorf("the binary has %s %s, and this source does not; build it again", c.path, c.version)
		}
	}
	return components, nil
}

// listPackages returns every package that the binary's main package depends on,
// on the system that the binary was built for.
func listPackages(build *buildinfo.BuildInfo) (packages []listedPackage, err error) {
	command := exec.Command("go", "list", "-deps", "-pgo=off", "-json=Dir,Standard,Module", build.Path)
	command.Stderr = os.Stderr
	command.Env = os.Environ()
	for _, setting := range build.Settings {
		if strings.HasPrefix(setting.Key, "GO") || setting.Key == "CGO_ENABLED" {
			command.Env = append(command.Env, setting.Key+"="+setting.Value)
		}
	}
	listing, err := command.Output()
	if err != nil {
		return nil, fmt.Errorf("go list: %w", err)
	}
	for decoder := json.NewDecoder(bytes.NewReader(listing)); decoder.More(); {
		var p listedPackage
		if err := decoder.Decode(&p); err != nil {
			return nil, err
		}
		packages = append(packages, p)
	}
	return packages, nil
}
