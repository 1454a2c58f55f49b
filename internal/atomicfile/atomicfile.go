// Package atomicfile writes files that appear whole or not at all.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
)

const bufferBytes = 1 << 16

// unfinished holds the temporary files in use, so that an interrupted program can remove them.
var unfinished sync.Map

// Write calls fill with a buffered writer to a hidden file beside path, then syncs and renames it.
// On any error path is left as it was. A device or a named pipe is written in place.
func Write(path string, fill func(io.Writer) error) error {
	old, err := os.Stat(path)
	switch {
	case err != nil:
		return replace(path, nil, fill)
	case old.IsDir():
		return fmt.Errorf("cannot write %s: it is a folder", path)
	case !old.Mode().IsRegular():
		return writeInPlace(path, fill)
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	return replace(path, old, fill)
}

// WriteBytes is [Write] for content that is already in memory.
func WriteBytes(path string, content []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}

// DiscardUnfinished removes the temporary files of the writes in progress. The program should then exit.
func DiscardUnfinished() {
	for name := range unfinished.Range {
		_ = os.Remove(name.(string))
	}
}

func replace(path string, old fs.FileInfo, fill func(io.Writer) error) error {
	temporary := filepath.Join(filepath.Dir(path), "."+rand.Text()[:12]+".tmp")
	unfinished.Store(temporary, nil)
	defer unfinished.Delete(temporary)
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return cannotWrite(path, err)
	}
	defer os.Remove(temporary)
	defer file.Close()
	if old != nil {
		_ = file.Chmod(old.Mode().Perm()) // some file systems have no modes
	}
	if err := fillBuffered(path, file, fill); err != nil {
		return err
	}
	if err := file.Sync(); err != nil {
		return cannotWrite(path, err)
	}
	if err := file.Close(); err != nil {
		return cannotWrite(path, err)
	}
	return cannotWrite(path, os.Rename(temporary, path))
}

func writeInPlace(path string, fill func(io.Writer) error) error {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return cannotWrite(path, err)
	}
	defer file.Close()
	if err := fillBuffered(path, file, fill); err != nil {
		return err
	}
	return cannotWrite(path, file.Close())
}

func fillBuffered(path string, file *os.File, fill func(io.Writer) error) error {
	buffered := bufio.NewWriterSize(namedWriter{path, file}, bufferBytes)
	if err := fill(buffered); err != nil {
		return err
	}
	return buffered.Flush()
}

// namedWriter reports failures under the name that the user gave, not the temporary one.
type namedWriter struct {
	path string
	file *os.File
}

func (w namedWriter) Write(p []byte) (int, error) {
	n, err := w.file.Write(p)
	return n, cannotWrite(w.path, err)
}

func cannotWrite(path string, err error) error {
	if err == nil {
		return nil
	}
	if cause := errors.Unwrap(err); cause != nil {
		err = cause
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
