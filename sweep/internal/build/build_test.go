package build

import (
	"crypto/sha256"
	"encoding/hex"
	"os"
	"testing"
)

func TestProgramIsAHashOfTheExecutable(t *testing.T) {
	path, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	start := content[:1<<15]
	if !buildID.Match(start) {
		t.Fatal("the linker's build id is not found, so every command would hash its whole executable")
	}
	sum := sha256.Sum256(start)
	if want := hex.EncodeToString(sum[:12]); Program() != want {
		t.Errorf("got %s, want %s", Program(), want)
	}
}
