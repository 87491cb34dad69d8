package output

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"hash"
	"io"
	"maps"
)

// A sealed file is Parquet with two hashes in its metadata: that of its body,
// and that of its footer with the latter's own digits as zeros. The footer is
// checked as bytes, so no damaged file reaches a parser, and it can be trusted
// without reading the body.
const (
	bodyMark   = "body-sha256:"
	footerMark = "footer-sha256:"
	hashDigits = 2 * sha256.Size
)

var zeroHash = bytes.Repeat([]byte{'0'}, hashDigits)

// A DamageError names a file that is not what was written.
type DamageError struct{ Path, Cause string }

func (e *DamageError) Error() string { return e.Path + " is damaged: " + e.Cause }

// A sealer writes a sealed file.
type sealer struct {
	*parquetWriter
	out  io.Writer
	body hash.Hash
	// sink is where the Parquet goes: to out and body, and at the end to a buffer.
	sink struct{ io.Writer }
}

func newSealer(out io.Writer, columns []Column) (s *sealer, err error) {
	s = &sealer{out: out, body: sha256.New()}
	s.sink.Writer = io.MultiWriter(out, s.body)
	s.parquetWriter, err = newParquetWriter(&s.sink, columns)
	return s, err
}

// seal writes the footer, and returns its hash.
func (s *sealer) seal(metadata map[string]string) (string, error) {
	all := map[string]string{"rtsweep.hashes": bodyMark + hex.EncodeToString(s.body.Sum(nil)) + " " + footerMark + string(zeroHash)}
	maps.Copy(all, metadata)
	var footer bytes.Buffer
	s.sink.Writer = &footer
	if err := s.Close(all); err != nil {
		return "", err
	}
	sum := HashOf(footer.Bytes())
	copy(digitsAfter(footer.Bytes(), footerMark), sum)
	_, err := s.out.Write(footer.Bytes())
	return sum, err
}

func (t Table) writeSealed(w io.Writer) error {
	s, err := newSealer(w, t.Columns)
	if err == nil {
		err = t.Batches(s.Write)
	}
	if err == nil {
		_, err = s.seal(t.Metadata)
	}
	return err
}

// digitsAfter finds the last mark: column statistics, which hold users' text, come earlier.
func digitsAfter(footer []byte, mark string) []byte {
	start := bytes.LastIndex(footer, []byte(mark)) + len(mark)
	if start < len(mark) || start+hashDigits > len(footer) {
		return nil
	}
	return footer[start : start+hashDigits]
}

// checkFooter returns the checked footer of a sealed file.
func checkFooter(path string, file *io.SectionReader) ([]byte, error) {
	var tail [8]byte
	if file.Size() < int64(len(tail)) {
		return nil, &DamageError{path, "it is cut short"}
	}
	if _, err := file.ReadAt(tail[:], file.Size()-int64(len(tail))); err != nil {
		return nil, err
	}
	size := int64(binary.LittleEndian.Uint32(tail[:])) + int64(len(tail))
	if string(tail[4:]) != parquetMagic || size > file.Size() {
		return nil, &DamageError{path, "it is cut short"}
	}
	footer := make([]byte, size)
	if _, err := file.ReadAt(footer, file.Size()-size); err != nil {
		return nil, err
	}
	digits := digitsAfter(footer, footerMark)
	want := string(digits)
	if copy(digits, zeroHash); HashOf(footer) != want {
		return nil, &DamageError{path, "its footer does not match its hash"}
	}
	return footer, nil
}

func checkWhole(path string, file *io.SectionReader) error {
	footer, err := checkFooter(path, file)
	if err != nil {
		return err
	}
	body := sha256.New()
	if _, err := io.Copy(body, io.NewSectionReader(file, 0, file.Size()-int64(len(footer)))); err != nil {
		return err
	}
	if hex.EncodeToString(body.Sum(nil)) != string(digitsAfter(footer, bodyMark)) {
		return &DamageError{path, "its rows do not match their hash"}
	}
	return nil
}
