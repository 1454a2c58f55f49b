// Package studies holds the study files that ship inside the study command.
//
// It is importable only so that study can embed them, and is no stable interface.
package studies

import "embed"

// Files holds NAME.toml for each study.
//
//go:embed *.toml
var Files embed.FS
