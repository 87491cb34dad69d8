package output

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/apache/arrow-go/v18/arrow/ipc"
	"github.com/apache/arrow-go/v18/parquet/metadata"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func sampleTable() (Table, *Batch) {
	nan := math.NaN()
	b := &Batch{
		Columns: []Column{
			{Name: "x", Type: Float}, {Name: "n", Type: Int, Repeats: true},
			{Name: "ok", Type: Bool}, {Name: "text", Type: Text, Repeats: true},
		},
		Numbers: [][]float64{{0.30000000000000004, nan, -2, 5e-324}, {1<<53 - 1, -4, nan, 0}, {1, 0, 1, nan}, nil},
		Texts:   [][]string{nil, nil, nil, {"=1+1", "", "a,\"ü\"", " @x"}},
	}
	return Table{Columns: b.Columns, Batches: func(yield func(*Batch) error) error { return yield(b) }}, b
}

func saved(t *testing.T, name string) []byte {
	table, _ := sampleTable()
	path := filepath.Join(t.TempDir(), name)
	must(t, table.Save(path))
	data, err := os.ReadFile(path)
	must(t, err)
	return data
}

func TestCSV(t *testing.T) {
	const want = "x,n,ok,text\n0.30000000000000004,9007199254740991,true,'=1+1\n" +
		",-4,false,\n-2.0,,true,\"a,\"\"ü\"\"\"\n5e-324,0,,' @x\n"
	if got := string(saved(t, "t.csv")); got != want {
		t.Errorf("got\n%s", got)
	}
}

// randomBatch has runs of any length, any share of nulls, and few or many distinct values.
func randomBatch(r *rand.Rand) *Batch {
	var columns []Column
	for i, kind := range []Type{Float, Int, Bool, Text, Float, Int, Bool, Text} {
		columns = append(columns, Column{Name: fmt.Sprint("c", i), Type: kind, Repeats: i < 4})
	}
	b, rows := NewBatch(columns), 1+r.IntN(1<<r.IntN(12))
	for i, c := range columns {
		longest, distinct, nulls := 1<<r.IntN(9), 1<<r.IntN(12), r.IntN(4)
		for left := rows; left > 0; {
			number, length := float64(r.IntN(distinct)-distinct/2), min(left, 1+r.IntN(longest))
			cell := map[Type]Cell{
				Float: {Number: -number / 7}, Int: {Number: number},
				Bool: {Number: float64(r.IntN(2))}, Text: {Text: fmt.Sprint(number)},
			}[c.Type]
			if r.IntN(3) < nulls {
				cell = Null()
			}
			b.Append(i, cell, length)
			left -= length
		}
	}
	return b
}

// Arrow's reader decodes what is encoded here.
func TestParquetReadsBack(t *testing.T) {
	for seed := range uint64(300) {
		want := randomBatch(rand.New(rand.NewPCG(seed, 0)))
		var file bytes.Buffer
		twice := func(yield func(*Batch) error) error { return errors.Join(yield(want), yield(want)) }
		must(t, Table{Columns: want.Columns, Batches: twice}.writeParquet(&file))
		r, err := newParquetReader(io.NewSectionReader(bytes.NewReader(file.Bytes()), 0, int64(file.Len())))
		must(t, err)
		got := NewBatch(want.Columns)
		must(t, r.read(1, got))
		for column := range want.Columns {
			for row := range want.Rows() {
				if got.Format(row, column) != want.Format(row, column) {
					t.Fatalf("seed %d, row %d, column %d: %q, want %q",
						seed, row, column, got.Format(row, column), want.Format(row, column))
				}
			}
		}
		checkStatistics(t, r, want)
	}
}

// Readers use the statistics to skip row groups, so wrong ones would lose rows.
func checkStatistics(t *testing.T, r *parquetReader, b *Batch) {
	t.Helper()
	for i := range b.Columns {
		chunk, err := r.file.MetaData().RowGroup(1).ColumnChunk(i)
		must(t, err)
		statistics, err := chunk.Statistics()
		must(t, err)
		numbers := slices.DeleteFunc(slices.Clone(b.Numbers[i]), math.IsNaN)
		texts := slices.DeleteFunc(slices.Clone(b.Texts[i]), func(text string) bool { return text == "" })
		right := statistics.NullCount() == int64(b.Rows()-len(numbers)-len(texts))
		if len(numbers)+len(texts) > 0 {
			switch s := statistics.(type) {
			case *metadata.Float64Statistics:
				right = right && s.Min() == slices.Min(numbers) && s.Max() == slices.Max(numbers)
			case *metadata.Int64Statistics:
				right = right && float64(s.Min()) == slices.Min(numbers) && float64(s.Max()) == slices.Max(numbers)
			case *metadata.ByteArrayStatistics:
				right = right && string(s.Min()) == slices.Min(texts) && string(s.Max()) == slices.Max(texts)
			}
		}
		if !right {
			t.Fatalf("column %d has wrong statistics: %+v", i, statistics)
		}
	}
}

func TestArrowReadsBack(t *testing.T) {
	r, err := ipc.NewFileReader(bytes.NewReader(saved(t, "t.arrow")))
	must(t, err)
	record, err := r.RecordBatch(0)
	must(t, err)
	for i, want := range []string{
		"[0.30000000000000004 (null) -2 5e-324]", "[9007199254740991 -4 (null) 0]",
		"[true false true (null)]", `["=1+1" (null) "a,\"ü\"" " @x"]`,
	} {
		if got := record.Column(i).String(); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestFailedSaveKeepsTheOldFile(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "t.csv")
	must(t, os.WriteFile(path, []byte("old"), 0o666))
	err := Table{Batches: func(func(*Batch) error) error { return io.ErrShortWrite }}.Save(path)
	data, _ := os.ReadFile(path)
	if entries, _ := os.ReadDir(dir); !errors.Is(err, io.ErrShortWrite) || string(data) != "old" || len(entries) != 1 {
		t.Errorf("%v, %q, %v", err, data, entries)
	}
}

func TestEveryDamageIsSeen(t *testing.T) {
	table, _ := sampleTable()
	var file bytes.Buffer
	must(t, table.writeSealed(&file))
	check := func(data []byte) error {
		return checkWhole("f", io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))))
	}
	must(t, check(file.Bytes()))
	for i := range file.Len() {
		flipped := slices.Clone(file.Bytes())
		flipped[i] ^= 1 << (i % 8)
		for _, data := range [][]byte{flipped, file.Bytes()[:i]} {
			if _, seen := errors.AsType[*DamageError](check(data)); !seen {
				t.Fatalf("damage at byte %d of %d went unseen", i, file.Len())
			}
		}
	}
}

// pausingFS calls a function just before a rename.
type pausingFS struct {
	FS
	beforeRename func()
}

func (p pausingFS) Rename(from, to string) error {
	p.beforeRename()
	return p.FS.Rename(from, to)
}

// The rival seals in the one gap that a check before the rename cannot close.
func TestRivalsNeverBothSeal(t *testing.T) {
	m := &Manifest{Plan: "0123456789"}
	_, rows := sampleTable()
	for rivalFirstRep, conflict := range map[int64]bool{3: true, 4: false} {
		folder := Folder{OS(), t.TempDir()}
		must(t, errors.Join(os.Mkdir(folder.path(runsDir), 0o777), os.Mkdir(folder.path(workDir), 0o777)))
		rival := folder.NewPartWriter(m, 1, 3, nil)
		own := Folder{pausingFS{OS(), func() { must(t, rival.Seal()) }}, folder.Dir}.NewPartWriter(m, 0, 1, nil)
		late := folder.NewPartWriter(m, 0, 1, nil)
		must(t, own.Write(rows, []Span{{Reps: 4}}))
		must(t, rival.Write(rows, []Span{{FirstRep: rivalFirstRep, Reps: 4}}))
		must(t, late.Write(rows, []Span{{FirstRep: 5, Reps: 4}}))
		err := own.Seal()
		parts, _, _ := folder.Parts()
		if errors.Is(err, ErrConflict) != conflict || len(parts) != map[bool]int{true: 1, false: 2}[conflict] {
			t.Errorf("rival from rep %d: %v, and %d parts", rivalFirstRep, err, len(parts))
		}
		if err := late.Seal(); !errors.Is(err, ErrConflict) {
			t.Errorf("a later writer got %v", err)
		}
	}
}
