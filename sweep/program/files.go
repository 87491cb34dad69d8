package program

import (
	"os"
	"path/filepath"
	"sync"
)

// An input is the content of a file parameter, as it was hashed.
type input struct{ data []byte }

func loadInput(_ string, data []byte) (any, []string, error) { return &input{data}, nil, nil }

// copies gives a program private copies of its input files, so that an edit during a sweep cannot reach it.
type copies struct {
	mutex sync.Mutex
	dir   string
	paths map[*input]string
}

// pathOf makes a copy the first time. It keeps the last part of the name, which the program may go by.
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
