package digest

import (
	"math"
	"strconv"
	"strings"

	"github.com/periodize/periodize/stages/reduce/internal/summary"
)

// blank stands for a figure that the samples cannot tell.
const blank = "–"

// rounding is the relative size below which a figure is taken for noise of the arithmetic.
const rounding = 1e-13

// place returns the power of ten of the last of the given number of significant digits of x.
func place(x summary.Number, digits int) int {
	_, exponent, _ := strings.Cut(strconv.FormatFloat(float64(x), 'e', digits-1, 64), "e")
	leading, _ := strconv.Atoi(exponent)
	return leading - digits + 1
}

// rounded spells x down to the digit of 10^last, with an exponent if it is very large or small.
func rounded(x summary.Number, last int) string {
	value := float64(x)
	if unit := math.Pow10(last); math.Abs(value) < unit/2 {
		value = 0 // and not −0
	} else if last > 0 {
		value = math.Round(value/unit) * unit
	}
	if size := math.Abs(value); size >= 1e12 || last < -12 && size < 1e-4 {
		if value == 0 {
			return "0"
		}
		return strconv.FormatFloat(value, 'e', max(0, place(x, 1)-last), 64)
	}
	return strconv.FormatFloat(value, 'f', max(0, -last), 64)
}

// Digits spells x to a number of significant digits.
func Digits(x summary.Number, digits int) string {
	switch {
	case !x.Known():
		return blank
	case x == 0:
		return "0"
	}
	return rounded(x, place(x, digits))
}

// trimmed is Digits without zeros after the last decimal.
func trimmed(x summary.Number, digits int) string {
	text := Digits(x, digits)
	if strings.Contains(text, ".") && !strings.Contains(text, "e") {
		return strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
	}
	return text
}

// uncertain spells a half-width to two digits, and its value to the same place. Without a
// half-width, the value gets the digits that its relative error leaves, or else six.
func uncertain(value, halfWidth summary.Number, relativeError float64) (valueText, halfWidthText string) {
	switch {
	case !value.Known():
		return blank, blank
	case halfWidth.Known() && halfWidth > rounding*value.Abs():
		last := place(halfWidth, 2)
		return rounded(value, last), rounded(halfWidth, last)
	case halfWidth.Known():
		halfWidthText = "0"
	default:
		halfWidthText = blank
	}
	if relativeError > 0 && value != 0 {
		relative := summary.Number(min(max(relativeError, rounding), 0.1))
		return rounded(value, place(value.Abs()*relative, 1)), halfWidthText
	}
	return trimmed(value, 6), halfWidthText
}

// plusMinus spells a value with its half-width, if it has one.
func plusMinus(value, halfWidth summary.Number, relativeError float64) string {
	valueText, halfWidthText := uncertain(value, halfWidth, relativeError)
	if halfWidthText == blank {
		return valueText
	}
	return valueText + " ± " + halfWidthText
}

// spreadDigits returns how many digits of an sd of n samples mean something: its relative error is 1/√2n.
func spreadDigits(n int64) int {
	if n < 1000 {
		return 2
	}
	return 3
}

// Percent spells a share to a number of significant digits.
func Percent(share summary.Number, digits int) string {
	if !(100 * share).Known() {
		return blank
	}
	return Digits(100*share, digits) + "%"
}

// chance spells the share of n samples, finely enough that a single one shows, up to 10,000.
func chance(share summary.Number, n int64) string {
	if !share.Known() {
		return blank
	}
	decimals := min(2, max(0, int(math.Ceil(math.Log10(float64(n))))-2))
	return strconv.FormatFloat(100*float64(share), 'f', decimals, 64) + "%"
}

// Count spells a whole number with commas.
func Count(n summary.Number) string {
	if !n.Known() || n >= 1e12 {
		return Digits(n, 2)
	}
	text := strconv.FormatFloat(float64(n), 'f', 0, 64)
	for i := len(text) - 3; i > 0; i -= 3 {
		text = text[:i] + "," + text[i:]
	}
	return text
}

// roundedUp raises x to two significant digits, as befits a projection.
func roundedUp(x summary.Number) summary.Number {
	if !x.Known() || x <= 0 {
		return x
	}
	unit := math.Pow10(place(x, 2))
	return summary.Number(math.Ceil(float64(x)/unit-1e-6) * unit)
}
