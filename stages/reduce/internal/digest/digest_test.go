package digest

import (
	"math"
	"strconv"
	"testing"

	"pgregory.net/rapid"

	"github.com/periodize/periodize/stages/reduce/internal/summary"
)

func TestOnlyDigitsThatMeanSomething(t *testing.T) {
	for _, c := range []struct {
		value, halfWidth summary.Number
		relativeError    float64
		want             string
	}{
		{0.345538123, 0.000123, 0, "0.34554 ± 0.00012"},
		{0.345538123, 0.000999, 0, "0.3455 ± 0.0010"},
		{12345.6, 270, 0, "12350 ± 270"},
		{-1e-7, 0.0021, 0, "0.0000 ± 0.0021"},
		{3.4551e-20, 1.2e-23, 0, "3.4551e-20 ± 1.2e-23"},
		{7, 0, 0, "7 ± 0"},
		{0.345538123, summary.Unknown, 1e-3, "0.3455"},
		{0.345538123, summary.Unknown, 0, "0.345538"},
		{summary.Unknown, summary.Unknown, 0, blank},
	} {
		if got := plusMinus(c.value, c.halfWidth, c.relativeError); got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}

func TestRoundingStaysFarInsideTheInterval(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		scale := math.Pow10(rapid.IntRange(-50, 50).Draw(t, "exponent"))
		value, halfWidth := scale*rapid.Float64Range(-1e6, 1e6).Draw(t, "value"), scale*rapid.Float64Range(1, 10).Draw(t, "half-width")
		valueText, halfWidthText := uncertain(number(value), number(halfWidth), 0)
		for text, want := range map[string]float64{valueText: value, halfWidthText: halfWidth} {
			if got, err := strconv.ParseFloat(text, 64); err != nil || math.Abs(got-want) > 0.051*halfWidth {
				t.Fatalf("%v became %s", want, text)
			}
		}
	})
}

func TestNumbersStandInLine(t *testing.T) {
	got := Table{
		Title: "Title", Header: []string{"kind", "size", "mean"}, Labels: 2,
		Rows: [][]string{{"a\x1b[2J", "2", "10.5 ± 1.2"}, {"b", "16", "0.125 ± 0.031"}},
	}.text()
	const want = `Title

  kind    size             mean
  a�[2J      2   10.5   ± 1.2
  b         16    0.125 ± 0.031
`
	if got != want {
		t.Errorf("got\n%s", got)
	}
}
