package plan

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/periodize/periodize/formats/grid"
	"github.com/periodize/periodize/pipelines/study/internal/cache"
	"github.com/periodize/periodize/pipelines/study/internal/stage"
)

// MeasureScans reads each scan, to put its true size in place of the guess.
func (p *Plan) MeasureScans(ctx context.Context) error {
	voxels := map[cache.Artifact]float64{}
	for _, c := range p.Cases {
		for i, setting := range c.Settings {
			if !setting.IsScan() {
				continue
			}
			ingest := setting.Links[0]
			if voxels[ingest.Artifact] == 0 {
				pipe := p.Pipe(0, ingest.Command(cache.Range{}, 0))
				pipe.Read = func(r io.Reader) (err error) {
					voxels[ingest.Artifact], err = countVoxels(r)
					return err
				}
				if _, err := pipe.Run(ctx); err != nil {
					return err
				}
			}
			c.Settings[i].Cost = setting.Cost.WithVoxels(voxels[ingest.Artifact])
		}
	}
	return nil
}

func countVoxels(r io.Reader) (voxels float64, err error) {
	for grids := grid.NewReader(r); ; {
		g, err := grids.Next()
		if errors.Is(err, io.EOF) {
			return voxels, nil
		} else if err != nil {
			return 0, err
		}
		voxels += float64(g.Voxels())
	}
}

// scanVoxels guesses the size of a scan from that of its files. A segmented scan may be compressed
// far more than is assumed here, so a scan always has the machine to itself.
func scanVoxels(ingest stage.Step) (voxels float64) {
	const compression = 10
	for path := range ingest.Files {
		if !slices.Contains(ingest.Args, path) {
			continue
		}
		resolved, _ := filepath.EvalSymlinks(path)
		_ = filepath.WalkDir(resolved, func(file string, _ fs.DirEntry, _ error) error {
			if info, err := os.Stat(file); err == nil && !info.IsDir() {
				voxels += float64(info.Size())
			}
			return nil
		})
		if extension := filepath.Ext(path); extension != ".raw" && extension != ".npy" {
			voxels *= compression
		}
	}
	return voxels
}
