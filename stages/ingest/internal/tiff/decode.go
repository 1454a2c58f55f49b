package tiff

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/periodize/periodize/stages/ingest/internal/pixel"
)

// decoder turns the chunks of one page into runs of pixels.
type decoder struct {
	*layout
	source       *source
	codecs       []codec
	row, scratch []byte
	values       [][]float64
}

func newDecoder(s *source, l *layout, codecs []codec) *decoder {
	return &decoder{
		layout: l, source: s, codecs: codecs,
		row: make([]byte, l.rowBytes()), scratch: make([]byte, l.rowBytes()),
		values: pixel.NewChannels(l.channels, l.chunkWidth),
	}
}

func (d *decoder) readPage(visit pixel.Visitor) error {
	for i := range d.across() * d.down() {
		if err := d.readChunk(i, visit); err != nil {
			return err
		}
	}
	return nil
}

// readChunk reads chunk i of every plane, side by side.
func (d *decoder) readChunk(i int, visit pixel.Visitor) error {
	x, y := d.corner(i)
	run := pixel.Run{X: x, Y: y, Channels: d.values}
	for c := range run.Channels {
		run.Channels[c] = run.Channels[c][:min(d.chunkWidth, d.Width-x)]
	}
	streams := make([]io.Reader, d.planes)
	for plane := range streams {
		j := plane*d.across()*d.down() + i
		var err error
		if streams[plane], err = d.codecs[plane].open(io.NewSectionReader(d.source, int64(d.offsets[j]), int64(d.lengths[j])), d.layout, d.rows(i)); err != nil {
			return d.damaged(y, err)
		}
	}
	for ; run.Y < y+d.rows(i); run.Y++ {
		if err := d.readRow(streams, run.Channels); err != nil {
			return d.damaged(run.Y, err)
		}
		if err := visit(run); err != nil {
			return err
		}
	}
	if !d.compression.checksum {
		return nil
	}
	for _, stream := range streams { // a checksum is tested only at the end, after any padding
		if _, err := io.CopyN(io.Discard, stream, int64(d.chunkHeight*len(d.row))+1); !errors.Is(err, io.EOF) {
			return d.damaged(y, cmp.Or(err, errors.New("they are too long")))
		}
	}
	return nil
}

func (d *decoder) readRow(streams []io.Reader, channels [][]float64) error {
	for plane, stream := range streams {
		if _, err := io.ReadFull(stream, d.row); err != nil {
			return err
		}
		d.undoPredictor()
		perPlane := d.channels / d.planes
		for c := range perPlane {
			d.Type.Decode(channels[plane*perPlane+c], d.row, c, d.interleaved)
		}
	}
	return nil
}

func (d *decoder) damaged(y int, cause error) error {
	return fmt.Errorf("the %s data at row %d do not decode (%w): %w", d.compression.name, y, cause, errCut)
}
