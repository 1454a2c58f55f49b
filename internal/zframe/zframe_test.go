package zframe

import (
	"bufio"
	"bytes"
	"io"
	"math/rand/v2"
	"os/exec"
	"slices"
	"testing"

	"github.com/klauspost/compress/zstd"
	"pgregory.net/rapid"

	"github.com/periodize/periodize/internal/stagetest"
)

func encode(t rapid.TB, e *Encoder, content []byte, rowLength, piece int) []byte {
	var frame bytes.Buffer
	e.Start(&frame, rowLength)
	for part := range slices.Chunk(content, piece) {
		if _, err := e.Write(part); err != nil {
			t.Fatal(err)
		}
	}
	if err := e.Finish(); err != nil {
		t.Fatal(err)
	}
	return frame.Bytes()
}

func decode(d *Decoder, r *bufio.Reader, content []byte) error {
	if err := d.Start(r); err != nil {
		return err
	}
	if _, err := io.ReadFull(d, content); err != nil {
		return err
	}
	return d.Finish()
}

// randomRows alternates noise and copies of the row before, with lengths of every magnitude.
func randomRows(seed uint64) (content []byte, rowLength int) {
	random := rand.New(rand.NewPCG(seed, 0))
	upTo := func(log int) int { return 1 + random.IntN(1<<random.IntN(log+1)) }
	rowLength = upTo(20)
	content = make([]byte, max(0, random.IntN(4)*maxBlockSize+[]int{-1, 0, 1, upTo(17)}[random.IntN(4)]))
	labels, noiseLog, copyLog := upTo(8)+1, random.IntN(19), random.IntN(19)
	for i := 0; i < len(content); {
		for end := min(i+upTo(noiseLog), len(content)); i < end; i++ {
			content[i] = byte(random.IntN(labels))
		}
		for end := min(i+upTo(copyLog), len(content)); i < end && i >= rowLength; i++ {
			content[i] = content[i-rowLength]
		}
	}
	return content, rowLength
}

func TestRoundTripInAnyPieces(t *testing.T) {
	var e Encoder
	var d Decoder
	rapid.Check(t, func(t *rapid.T) {
		content, rowLength := randomRows(rapid.Uint64().Draw(t, "seed"))
		frame := encode(t, &e, content, rowLength, len(content)+1)
		if !bytes.Equal(frame, encode(t, new(Encoder), content, rowLength, rapid.IntRange(7, 1<<18).Draw(t, "piece"))) {
			t.Fatal("the frame depends on the pieces, or on earlier frames")
		}
		if len(frame) < MinSize(len(content)) {
			t.Fatalf("%d bytes are fewer than MinSize", len(frame))
		}
		source := bufio.NewReader(bytes.NewReader(append(frame, "next"...)))
		got := make([]byte, len(content))
		if err := decode(&d, source, got); err != nil || !bytes.Equal(got, content) {
			t.Fatalf("the content differs: %v", err)
		}
		if rest, _ := io.ReadAll(source); string(rest) != "next" {
			t.Fatalf("%q is left after the frame", rest)
		}
	})
}

func TestReferenceDecoderAgrees(t *testing.T) {
	var frames, want []byte
	var e Encoder
	add := func(content []byte, rowLength int) {
		frames, want = append(frames, encode(t, &e, content, rowLength, maxBlockSize)...), append(want, content...)
	}
	for seed := range uint64(100) {
		add(randomRows(seed))
	}
	// Noise whose only match ends the first block, and so saves less than it costs.
	noise := make([]byte, 2*maxBlockSize)
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise)
	copy(noise[maxBlockSize-minMatch:maxBlockSize], noise[maxBlockSize-minMatch-100:])
	copy(noise[maxBlockSize+1000:][:90], noise[maxBlockSize+900:])
	add(noise, 100)

	command := exec.Command(stagetest.Tool(t, "zstd"), "-dc")
	command.Stdin = bytes.NewReader(frames)
	if got, err := command.Output(); err != nil || !bytes.Equal(got, want) {
		t.Fatalf("zstd -d gives other content: %v", err)
	}
}

func TestDecodesFramesOfAnotherEncoder(t *testing.T) {
	other, err := zstd.NewWriter(nil, zstd.WithZeroFrames(true))
	if err != nil {
		t.Fatal(err)
	}
	var d Decoder
	for seed := range uint64(10) {
		content, _ := randomRows(seed)
		content = append(content, make([]byte, 3*maxBlockSize)...) // blocks of one repeated byte
		got := make([]byte, len(content))
		if err := decode(&d, bufio.NewReader(bytes.NewReader(other.EncodeAll(content, nil))), got); err != nil || !bytes.Equal(got, content) {
			t.Fatalf("seed %d: the content differs: %v", seed, err)
		}
	}
}
