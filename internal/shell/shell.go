// Package shell converts between lists of words and the text that a POSIX shell reads as those words.
package shell

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
)

var plain = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

// Join quotes the words that need it, and joins all with spaces.
func Join(words ...string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = word
		if !plain.MatchString(word) || i == 0 && strings.Contains(word, "=") { // which would assign a variable
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}

// Split parts text at blanks and removes its quotes. Nothing is expanded, and the operators of a
// shell are refused. A backslash escapes only a blank, a quote, $ or itself, so Windows paths survive.
func Split(text string) ([]string, error) {
	var words []string
	var word []byte // nil between words
	var quote byte
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '\\' && quote != '\'' && i+1 < len(text) && escapable(text[i+1], quote):
			i++
			word = append(word, text[i])
		case quote != 0 && c == quote:
			quote = 0
		case quote != 0:
			word = append(word, c)
		case c == '\'' || c == '"':
			quote, word = c, append([]byte{}, word...)
		case c == ' ' || c == '\t' || c == '\n':
			if word != nil {
				words, word = append(words, string(word)), nil
			}
		case strings.IndexByte("|&;<>", c) >= 0:
			return nil, fmt.Errorf("%q needs a shell: put the command in a script, or write sh -c '…'", c)
		default:
			word = append(word, c)
		}
	}
	if quote != 0 {
		return nil, errors.New("a quote is not closed")
	}
	if word != nil {
		words = append(words, string(word))
	}
	return words, nil
}

func escapable(c, quote byte) bool {
	return c == '"' || c == '\\' || c == '$' || quote == 0 && (c == ' ' || c == '\'')
}
