// Package gridstream walks over the grids of one input, for the stages that turn them into records.
package gridstream

import (
	"bufio"
	"errors"
	"io"

	"github.com/periodize/periodize/formats/grid"
	"github.com/periodize/periodize/internal/artifact"
	"github.com/periodize/periodize/internal/cli"
)

// An Item is a grid whose labels are yet to be read, so that the stage can first make room for them.
type Item struct {
	*grid.Grid
	Lone       bool // no other grid is expected
	ReadLabels func(dst []uint8) error
}

// Each calls visit with every grid until that fails, and tells progress how many are to come.
func Each(in *bufio.Reader, progress *cli.Progress, visit func(Item) error) error {
	kind, err := artifact.Expect(in, artifact.Grids, artifact.Array)
	if err != nil {
		return err
	}
	for grids, announced := grid.NewReader(in), int64(0); ; {
		g, err := grids.Next()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		progress.Expect(grids.Announced() - announced)
		announced = grids.Announced()
		if err := visit(Item{g, kind == artifact.Array || announced == 1, grids.ReadLabels}); err != nil {
			return err
		}
	}
}
