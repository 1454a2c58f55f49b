package imagej

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/periodize/periodize/internal/stagetest"
)

func TestAStackBeyondTheOffsetsHasOneDirectory(t *testing.T) {
	var file bytes.Buffer
	if err := write(&file, []int{2, 2, 3}, []float64{2, 2, 3}, []uint8("abcdefghijkl"), 400); err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "large.tif"), file.Bytes(), 0o666); err != nil {
		t.Fatal(err)
	}
	const read = ` -c 'import tifffile; f = tifffile.TiffFile("large.tif"); a = f.asarray(); print(len(f.pages), a.shape, a.tobytes().decode())'`
	if got := strings.TrimSpace(stagetest.MustShell(t, dir, stagetest.Python(t, "tifffile")+read)); got != "1 (3, 2, 2) abcdefghijkl" {
		t.Errorf("tifffile reads %q", got)
	}
}
