package program

import (
	"os"
	"path/filepath"
	"sync"

	"github.com/rtsweep/rtsweep/sweep/internal/process"
)

// An input is the content that a file parameter had when the plan hashed it.
type input struct{ data []byte }

func loadInput(_ string, data []byte) (any, []string, error) { return &input{data}, nil, nil }

// copies gives a program private copies of its input files. If the user edits a
// file during a sweep, the program therefore does not see the edit.
type copies struct {
	supervisor *process.Supervisor
	mutex      sync.Mutex
	paths      map[*input]string
}

// pathOf returns the path of a file's copy, and makes that copy on the first
// call. The copy keeps the file's base name, because the program may depend on
// that.
func (c *copies) pathOf(file *input, name string) (path string, err error) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.paths[file] != "" {
		return c.paths[file], nil
	}
	scratch, err := c.supervisor.Scratch()
	if err != nil {
		return "", err
	}
	own, err := os.MkdirTemp(scratch, "input-")
	if err != nil {
		return "", err
	}
	path = filepath.Join(own, filepath.Base(name))
	if err := os.WriteFile(path, file.data, 0o444); err != nil {
		return "", err
	}
	if c.paths == nil {
		c.paths = map[*input]string{}
	}
	c.paths[file] = path
	return path, nil
}
