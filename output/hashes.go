package output

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
)

// The summary, the report and the figures are derived from the runs, and may be
// written again at any time. Their formats have no room for a hash, so the hash
// is kept in a record. A record is an empty file in .rtsweep/hashes, with the
// name
//
//	MANIFEST-PATH-CONTENT
//
// The three fields are the hashes of manifest.json, of the file's path in the
// folder, and of the file's bytes. A file is intact if any of its records
// matches its content. These steps replace a file's content OLD by NEW:
//
//	step                     file   records
//	                         OLD    OLD
//	1. add the new record    OLD    OLD NEW
//	2. rename the draft      NEW    OLD NEW
//	3. remove the old one    NEW    NEW
//
// A crash after any step leaves an intact file, and no lock is needed. If the
// old file had no record, step 1 also adds a record whose CONTENT is "unknown".
// While that record exists, a file that matches no other record counts as never
// hashed, and not as changed.
//
// Release 0.2.0 keeps no records, but it tolerates any file in .rtsweep. It may
// replace the derived files and leave our records behind. That does no harm:
// whenever it runs a sweep it also writes a manifest of its own, so the
// MANIFEST field of those records no longer matches.

const (
	hashesDir      = "hashes"
	unknownContent = "unknown"
)

// A recordBook has the records of the files that were written under one manifest.
type recordBook struct {
	Folder
	prefix string
}

// recordBook fails with fs.ErrNotExist if the folder has no manifest.
func (f Folder) recordBook() (recordBook, error) {
	manifest, err := f.readFile(manifestName)
	return recordBook{f, fmt.Sprintf("%.12s-", HashOf(manifest))}, err
}

// prefixOf returns "MANIFEST-PATH-" for a file. The name is the file's path in
// the folder, written with slashes.
func (b recordBook) prefixOf(name string) string {
	return fmt.Sprintf("%s%.16s-", b.prefix, HashOf([]byte(name)))
}

// contents returns the hashes that are recorded for a file.
func (b recordBook) contents(name string) (hashes []string, err error) {
	records, err := b.list(filepath.Join(workDir, hashesDir))
	prefix := b.prefixOf(name)
	for _, record := range records {
		if hash, isOwn := strings.CutPrefix(record, prefix); isOwn {
			hashes = append(hashes, hash)
		}
	}
	return hashes, err
}

// add records a hash for a file, unless that record exists already.
func (b recordBook) add(name, hash string) error {
	dir := b.path(workDir, hashesDir)
	file, err := b.files().Create(filepath.Join(dir, b.prefixOf(name)+hash))
	if errors.Is(err, fs.ErrExist) {
		return nil
	}
	if err != nil {
		return err
	}
	return cmp.Or(file.Close(), b.files().SyncDir(dir))
}

// hashOfFile returns the SHA-256 of a file, which may be too large for memory.
func (f Folder) hashOfFile(name string) (sum string, err error) {
	err = withFile(f.files(), f.path(name), func(file *io.SectionReader) error {
		hash := sha256.New()
		_, err := io.Copy(hash, file)
		sum = hex.EncodeToString(hash.Sum(nil))
		return err
	})
	return sum, err
}

// writeDerived replaces a file, and records its hash.
func (f Folder) writeDerived(name string, write func(io.Writer) error) error {
	book, err := f.recordBook()
	if errors.Is(err, fs.ErrNotExist) {
		// A report may be drawn into any folder, and only a results folder is ever verified.
		return writeFile(f.files(), filepath.Dir(f.path(name)), ".", f.path(name), write)
	}
	if err != nil {
		return err
	}
	old, err := book.begin(name)
	if err != nil {
		return err
	}
	var sum string
	err = writeFile(f.files(), f.path(workDir), ".", f.path(name), func(w io.Writer) error {
		hash := sha256.New()
		if err := write(io.MultiWriter(w, hash)); err != nil {
			return err
		}
		sum = hex.EncodeToString(hash.Sum(nil))
		return book.add(name, sum)
	})
	if err != nil {
		return err
	}
	return book.finish(name, sum, old)
}

// begin prepares to replace a file. It returns the hashes whose records will
// then be out of date.
func (b recordBook) begin(name string) (old []string, err error) {
	if err := b.files().MkdirAll(b.path(workDir, hashesDir)); err != nil {
		return nil, err
	}
	if old, err = b.contents(name); err != nil || len(old) > 0 {
		return old, err
	}
	err = b.checkOpens(name)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	return []string{unknownContent}, b.add(name, unknownContent)
}

// finish removes the old records of a file whose content now has the hash sum.
//
// Two processes may write the file at once, and each may remove the other's new
// record as an old one. Two steps repair that. Each process adds its own record
// again after its rename. After removing the old records, it hashes the file
// again and puts back a removed record that matches.
func (b recordBook) finish(name, sum string, old []string) error {
	if err := b.add(name, sum); err != nil {
		return err
	}
	old = slices.DeleteFunc(old, func(hash string) bool { return hash == sum })
	if len(old) == 0 {
		return nil
	}
	for _, hash := range old {
		if err := b.remove(workDir, hashesDir, b.prefixOf(name)+hash); err != nil {
			return err
		}
	}
	now, err := b.hashOfFile(name)
	if errors.Is(err, fs.ErrNotExist) {
		return nil // Another process has begun to extend the sweep, and has removed the file.
	}
	if err == nil && slices.Contains(old, now) {
		return b.add(name, now)
	}
	return err
}

// removeRecords removes all records. Call it after removing the derived files.
func (f Folder) removeRecords() error {
	records, err := f.list(filepath.Join(workDir, hashesDir))
	for _, record := range records {
		err = cmp.Or(err, f.remove(workDir, hashesDir, record))
	}
	return err
}

// The manifest holds its own hash as its last JSON member, so that one rename
// replaces both. As in a part, the hash is computed with zeros in place of its
// own digits. Earlier releases ignore the member, and drop it when they write.
const manifestHashMark = `"sha256": "`

// withOwnHash adds the "sha256" member to an encoded manifest.
func withOwnHash(text []byte) []byte {
	members := bytes.TrimSuffix(text, []byte("\n}\n"))
	sealed := fmt.Appendf(nil, "%s,\n  %s%s\"\n}\n", members, manifestHashMark, zeroHash)
	copy(digitsAfter(sealed, manifestHashMark), HashOf(sealed))
	return sealed
}

// checkOwnHash reports whether the text of a manifest has a hash, and whether it matches.
func checkOwnHash(text []byte) (has, matches bool) {
	var member struct {
		SHA256 *string `json:"sha256"`
	}
	if json.Unmarshal(text, &member) == nil && member.SHA256 == nil {
		return false, false
	}
	zeroed := bytes.Clone(text)
	digits := digitsAfter(zeroed, manifestHashMark)
	want := string(digits)
	copy(digits, zeroHash)
	return true, HashOf(zeroed) == want
}
