package cli

import (
	"fmt"
	"os"
	"slices"
)

// A Reader is a command that names the files it reads, so that its output never replaces one. Embedding
// [Inputs] makes a command one.
type Reader interface{ InputPaths() []string }

// InputPaths implements [Reader].
func (in Inputs) InputPaths() []string { return in.Files }

// checkOutput guards the -o flag of a command that is a [Reader] and embeds [Output].
func checkOutput(command any) error {
	reader, reads := command.(Reader)
	writer, writes := command.(interface{ outputPath() string })
	if !reads || !writes {
		return nil
	}
	return CheckNotAnInput(writer.outputPath(), reader)
}

func (o Output) outputPath() string { return o.Output }

// CheckNotAnInput returns an error if a path is, under any name, standard input or a file that a command reads.
func CheckNotAnInput(path string, command Reader) error {
	written, err := os.Stat(path)
	isWritten := func(read os.FileInfo, err error) bool { return err == nil && os.SameFile(read, written) }
	if err == nil && written.Mode().IsRegular() && (isWritten(os.Stdin.Stat()) ||
		slices.ContainsFunc(command.InputPaths(), func(input string) bool { return isWritten(os.Stat(input)) })) {
		return fmt.Errorf("%s is an input, and would be overwritten: name another file", path)
	}
	return nil
}
