// Package textfile reads text and tables in the forms in which people, editors
// and spreadsheets save them.
package textfile

import (
	"bufio"
	"bytes"
	"io"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// Decode returns the text of r as UTF-8, without a byte-order mark and with
// every line end as "\n". It knows UTF-16 and UTF-32 by their mark, or by the
// zero bytes of a first ASCII character. Bytes of a legacy code page pass
// unchanged. Nothing is read from r before the first Read.
func Decode(r io.Reader) io.Reader { return &decoder{source: r} }

type decoder struct {
	source  io.Reader
	text    io.Reader
	afterCR bool
}

func (d *decoder) Read(p []byte) (int, error) {
	if d.text == nil {
		d.text = toUTF8(bufio.NewReader(d.source))
	}
	for {
		n, err := d.text.Read(p)
		kept := d.unifyLineEnds(p[:n])
		if kept > 0 || n == 0 || err != nil {
			return kept, err
		}
	}
}

// unifyLineEnds turns CR and CRLF into LF in place, and returns the new length.
func (d *decoder) unifyLineEnds(p []byte) int {
	if !d.afterCR && bytes.IndexByte(p, '\r') < 0 {
		return len(p)
	}
	kept := p[:0]
	for _, c := range p {
		switch {
		case c == '\r':
			kept = append(kept, '\n')
		case c != '\n' || !d.afterCR:
			kept = append(kept, c)
		}
		d.afterCR = c == '\r'
	}
	return len(kept)
}

func toUTF8(r *bufio.Reader) io.Reader {
	const utf8Mark = "\xef\xbb\xbf"
	start, _ := r.Peek(4) // an error comes again with the next read
	if bytes.HasPrefix(start, []byte(utf8Mark)) {
		_, _ = r.Discard(len(utf8Mark))
		return r
	}
	if wide := wideEncoding(string(start)); wide != nil {
		return transform.NewReader(r, wide.NewDecoder())
	}
	return r
}

// wideEncoding tells UTF-16 and UTF-32 from a file's first four bytes.
func wideEncoding(start string) encoding.Encoding {
	switch {
	case len(start) < 2:
		return nil
	case start == "\xff\xfe\x00\x00" || start[1:] == "\x00\x00\x00":
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case start[:2] == "\x00\x00":
		return utf32.UTF32(utf32.BigEndian, utf32.UseBOM)
	case start[:2] == "\xff\xfe" || start[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case start[:2] == "\xfe\xff" || start[0] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}
