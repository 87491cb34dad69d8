package program

import (
	"os"
	"path/filepath"
	"sync"
)

// An input is the content that a file parameter had when the plan hashed it.
type input struct{ data []byte }

func loadInput(_ string, data []byte) (any, []string, error) { return &input{data}, nil, nil }

// copies gives a program private copies of its input files. If the user edits a
// file during a sweep, the program therefore does not see the edit.
type copies struct {
	mutex sync.Mutex
	dir   string
	paths map[*input]string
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
	if c.dir == "" {
		if c.dir, err = os.MkdirTemp("", "sweep-inputs-"); err != nil {
			return "", err
		}
		c.paths = map[*input]string{}
	}
	own, err := os.MkdirTemp(c.dir, "")
	if err != nil {
		return "", err
	}
	if path, err = filepath.Abs(filepath.Join(own, filepath.Base(name))); err != nil {
		return "", err
	}
	if err := os.WriteFile(path, file.data, 0o444); err != nil {
		return "", err
	}
	c.paths[file] = path
	return path, nil
}

func (c *copies) remove() error {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return os.RemoveAll(c.dir)
}
