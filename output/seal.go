package output

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"hash"
	"io"
	"maps"
)

// A sealed file is a Parquet file that carries two hashes in its metadata:
//
//	body     the rows
//	footer   ... body-sha256:BODY footer-sha256:FOOTER ...
//
// BODY is the hash of all bytes before the footer. FOOTER is the hash of the
// footer, computed with zeros in place of its own digits. A reader finds the
// hashes by searching the raw bytes for the marks, so a damaged file never
// reaches a parser. The footer has a hash of its own so that it can be trusted
// without reading the body.
const (
	bodyMark   = "body-sha256:"
	footerMark = "footer-sha256:"
	hashDigits = 2 * sha256.Size
)

var zeroHash = bytes.Repeat([]byte{'0'}, hashDigits)

// A DamageError names a file whose content has changed since it was written.
type DamageError struct{ Path, Cause string }

func (e *DamageError) Error() string { return e.Path + " is damaged: " + e.Cause }

// A sealer writes a sealed file.
type sealer struct {
	*parquetWriter
	out  io.Writer
	body hash.Hash
	// sink receives the Parquet bytes. It passes the rows on to out and body.
	// It collects the footer in a buffer, where seal fills in the footer's
	// hash.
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
	hashes := fmt.Sprintf("%s%x %s%s", bodyMark, s.body.Sum(nil), footerMark, zeroHash)
	all := map[string]string{"rtsweep.hashes": hashes}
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

// digitsAfter returns the digits of the hash that follows a mark, or nil if
// there are none. It takes the last such mark, because the column statistics
// come earlier in a footer and may hold any text of the user's.
func digitsAfter(footer []byte, mark string) []byte {
	start := bytes.LastIndex(footer, []byte(mark)) + len(mark)
	if start < len(mark) || start+hashDigits > len(footer) {
		return nil
	}
	return footer[start : start+hashDigits]
}

// checkFooter returns the footer of a sealed file, if the footer matches its
// hash. A Parquet file ends with the footer's length in four bytes, and then
// parquetMagic.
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
	copy(digits, zeroHash)
	if HashOf(footer) != want {
		return nil, &DamageError{path, "its footer does not match its hash"}
	}
	return footer, nil
}

// checkWhole checks both the footer and the body of a sealed file.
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
