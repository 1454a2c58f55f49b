//go:build unix

package process

import (
	"errors"
	"io"
	"strings"
	"testing"
)

func scripts(texts ...string) (p Pipe) {
	for _, text := range texts {
		p.Commands = append(p.Commands, Command{Name: "stage", Args: []string{"sh", "-c", text}})
	}
	return p
}

func TestTheFirstCauseIsBlamed(t *testing.T) {
	for _, c := range []struct {
		pipe    Pipe
		index   int
		message string
	}{
		{scripts("echo jammed >&2; exit 1", "cat; echo cut >&2; exit 1"), 0, "jammed"},
		{scripts("yes", "exec cat", "echo diverged >&2; exit 1"), 2, "diverged"},
		{scripts("yes", "kill -9 $$"), 1, "stage: signal: killed, perhaps for want of memory"},
		{scripts("exit 3"), 0, "stage: exit status 3"},
		{Pipe{Commands: append(scripts("yes").Commands, Command{Name: "stage", Args: []string{"/no/such/stage"}})}, 1, "no such file"},
	} {
		_, err := c.pipe.Run(t.Context())
		if got, ok := errors.AsType[*Error](err); !ok || got.Index != c.index || !strings.Contains(got.Message, c.message) {
			t.Errorf("%v: got %#v, want %q at %d", c.pipe.Commands, err, c.message, c.index)
		}
	}
}

func TestCopyIsWholeOnlyIfAllWasRead(t *testing.T) {
	for reader, whole := range map[string]bool{"cat": true, "head -c 1": false} {
		var copied strings.Builder
		p := scripts("head -c 1000000 /dev/zero", reader)
		p.Commands[0].Copy = &copied
		outcomes, err := p.Run(t.Context())
		if err != nil || outcomes[0].Whole != whole || (copied.Len() == 1000000) != whole {
			t.Errorf("%s: %d bytes, %+v, %v", reader, copied.Len(), outcomes, err)
		}
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errors.New("no space left") }

func TestOurOwnFailuresEndThePipe(t *testing.T) {
	copying, reading := scripts("yes", "cat"), scripts("yes", "cat")
	copying.Commands[0].Copy = fullDisk{}
	reading.Read = func(r io.Reader) error {
		_, err := io.Copy(fullDisk{}, r)
		return err
	}
	for _, p := range []Pipe{copying, reading} {
		if _, err := p.Run(t.Context()); err == nil || !strings.Contains(err.Error(), "no space left") {
			t.Errorf("got %v", err)
		}
	}
}
