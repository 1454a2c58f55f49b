package spool

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

func TestItemsComeBackSorted(t *testing.T) {
	for name, writable := range map[string]bool{"on disk": true, "without a temporary folder": false} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			folder := dir
			if !writable {
				folder = filepath.Join(dir, "absent")
			}
			t.Setenv("TMPDIR", folder)
			t.Setenv("TMP", folder)

			source := rand.NewChaCha8([32]byte{1})
			random := rand.New(source)
			want := [][]byte{bytes.Repeat([]byte{7}, 3*firstRunBytes)}
			for range 50_000 {
				item := make([]byte, random.IntN(40))
				source.Read(item) //nolint:errcheck // it cannot fail
				want = append(want, item)
			}
			var s Spool
			for _, item := range want {
				s.Add(item)
			}
			if len(s.runs) < 3 || (s.filled > 0) != writable {
				t.Fatalf("%d runs, with %d bytes on disk", len(s.runs), s.filled)
			}
			slices.SortFunc(want, bytes.Compare)
			for pass := range 2 {
				var got [][]byte
				err := s.Each(func(item []byte) error { got = append(got, bytes.Clone(item)); return nil })
				if err != nil || !slices.EqualFunc(got, want, bytes.Equal) {
					t.Errorf("pass %d gave %d items of %d, or another order: %v", pass, len(got), len(want), err)
				}
			}
			stop := errors.New("stop")
			if err := s.Each(func([]byte) error { return stop }); !errors.Is(err, stop) {
				t.Errorf("the visitor's error became %v", err)
			}
			s.Close()
			if left, _ := os.ReadDir(dir); len(left) > 0 {
				t.Errorf("%v was left behind", left)
			}
		})
	}
}
