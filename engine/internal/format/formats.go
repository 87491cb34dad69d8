package format

import (
	"github.com/rtsweep/rtsweep/engine/internal/format/source"
	"github.com/rtsweep/rtsweep/engine/internal/format/xlsx"
)

// Open decodes a file, which is a workbook or text.
func Open(path string, data []byte) (*source.Source, error) {
	if xlsx.IsWorkbook(data) {
		return xlsx.Open(path, data)
	}
	return source.Decode(path, data)
}
