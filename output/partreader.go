package output

import (
	"fmt"
	"io"
	"sync"

	"github.com/apache/arrow-go/v18/parquet/file"
	"github.com/apache/arrow-go/v18/parquet/metadata"
)

// Read loads the given row groups of a part into a batch, one at a time, and
// calls visit after each. It finds the batch's columns in the part by name. The
// part must have passed [Folder.Check].
func (f Folder) Read(part *Part, groups []int, into *Batch, visit func(group int) error) error {
	return new(PartReader).Read(f, part, groups, into, visit)
}

// A PartReader reads parts and remembers the footers of the last two, because a
// footer takes as long to parse as a row group. The zero value is ready to use,
// and goroutines may share it.
type PartReader struct {
	mutex  sync.Mutex
	recent [2]footer
}

type footer struct {
	part *Part
	*metadata.FileMetaData
}

// Read is like [Folder.Read], but it reuses a footer that it remembers.
func (p *PartReader) Read(f Folder, part *Part, groups []int, into *Batch, visit func(group int) error) error {
	return streamFile(f.files(), part.Path, func(file *io.SectionReader) error {
		r, err := p.open(part, file)
		for _, group := range groups {
			if err == nil {
				err = r.read(group, into)
			}
			if err != nil {
				return fmt.Errorf("reading %s: %w", part.Path, err)
			}
			if err := visit(group); err != nil {
				return err
			}
		}
		return nil
	})
}

func (p *PartReader) open(part *Part, content *io.SectionReader) (*parquetReader, error) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	for _, known := range p.recent {
		if known.part == part {
			return newParquetReader(content, file.WithMetadata(known.FileMetaData))
		}
	}
	r, err := newParquetReader(content)
	if err == nil {
		p.recent = [2]footer{{part, r.file.MetaData()}, p.recent[0]}
	}
	return r, err
}
