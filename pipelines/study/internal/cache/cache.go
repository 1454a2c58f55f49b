// Package cache stores the artifacts of a study by key and range of samples.
//
//	cache/KIND/KEY/FIRST-END.EXT      the artifact, as its stage wrote it
//	cache/KIND/KEY/FIRST-END.receipt  its checksum and cost, written after it
//
// Files appear by renaming, and equal names mean interchangeable content, so any number of
// processes on any number of machines may fill one cache. Nothing is synced: what a crash damages
// fails its checksum, and is made again.
package cache

import (
	"bytes"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/rogpeppe/go-internal/lockedfile"

	"github.com/periodize/periodize/pipelines/study/internal/process"
)

// A Cache is a folder, which need not exist until something is stored.
type Cache struct{ root string }

// In returns the cache of the run whose folder has the given absolute path.
func In(dir string) Cache { return Cache{filepath.Join(dir, "cache")} }

// Key returns a name of 80 bits for a list of values that JSON can hold.
func Key(parts ...any) string {
	sum := sha256.New()
	if err := json.NewEncoder(sum).Encode(parts); err != nil {
		panic(err)
	}
	return hex.EncodeToString(sum.Sum(nil)[:10])
}

// Save stores a small value under a name such as "failed/1", as JSON below a line with its checksum.
func (c Cache) Save(name string, value any) error {
	content, err := json.Marshal(value)
	if err != nil {
		return err
	}
	temporary, err := c.Temporary("")
	if err != nil {
		return err
	}
	defer os.Remove(temporary)
	if err := os.WriteFile(temporary, []byte(Key(name, content)+"\n"+string(content)), 0o666); err != nil {
		return err
	}
	return c.move(temporary, name)
}

// Load reads what [Cache.Save] stored, and reports whether it was there and intact.
func (c Cache) Load(name string, value any) bool {
	stored, err := os.ReadFile(c.path(name))
	sum, content, _ := bytes.Cut(stored, []byte("\n"))
	return err == nil && string(sum) == Key(name, content) && json.Unmarshal(content, value) == nil
}

// Remove deletes a name, with all that is below it.
func (c Cache) Remove(name string) error { return os.RemoveAll(c.path(name)) }

// List returns the names of what is directly below a name.
func (c Cache) List(name string) (names []string) {
	entries, _ := os.ReadDir(c.path(name)) // what cannot be listed counts as absent
	for _, entry := range entries {
		names = append(names, name+"/"+entry.Name())
	}
	return names
}

func (c Cache) path(name string) string { return filepath.Join(c.root, filepath.FromSlash(name)) }

func (c Cache) move(temporary, name string) error {
	if err := os.MkdirAll(filepath.Dir(c.path(name)), 0o777); err != nil {
		return err
	}
	return os.Rename(temporary, c.path(name))
}

// Temporary returns an unused path in the cache's file system. The caller removes the file.
func (c Cache) Temporary(extension string) (string, error) {
	dir := c.path(scratch())
	return filepath.Join(dir, strconv.Itoa(os.Getpid())+"-"+rand.Text()[:10]+extension), os.MkdirAll(dir, 0o777)
}

// TemporaryDir creates a folder for a program that makes temporary files of its own. The caller removes it.
func (c Cache) TemporaryDir() (string, error) {
	dir, err := c.Temporary("")
	if err != nil {
		return "", err
	}
	return dir, os.Mkdir(dir, 0o777)
}

// Sweep removes the temporary files that dead processes of this machine have left.
func (c Cache) Sweep() {
	for _, name := range c.List(scratch()) {
		owner, _, _ := strings.Cut(filepath.Base(name), "-")
		if pid, err := strconv.Atoi(owner); err == nil && !process.Exists(pid) {
			_ = c.Remove(name) // the next sweep tries again
		}
	}
}

// scratch names this machine's folder of temporary files: a process id means nothing on another.
func scratch() string {
	host, _ := os.Hostname()
	return "tmp/" + Key(host)
}

// Lock waits until no other process holds the lock, and calls waiting if that takes long. The lock
// only keeps two runs from doing the same work, so a file system without locks is no error.
func (c Cache) Lock(ctx context.Context, waiting func()) (unlock func(), err error) {
	if err := os.MkdirAll(c.root, 0o777); err != nil {
		return nil, err
	}
	locked := make(chan func(), 1)
	go func() {
		unlock, err := lockedfile.MutexAt(c.path("lock")).Lock()
		if err != nil {
			unlock = func() {}
		}
		locked <- unlock
	}()
	defer time.AfterFunc(time.Second, waiting).Stop()
	select {
	case unlock := <-locked:
		return unlock, nil
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	}
}
