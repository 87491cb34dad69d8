package process

import (
	"errors"
	"runtime"
	"strings"

	"github.com/kballard/go-shellquote"

	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// Split splits the value of a flag into words as a shell would, but expands nothing. On Windows its backslashes are
// kept.
func Split(command string, flag usererr.Place) ([]string, error) {
	words, err := splitCommand(command, runtime.GOOS)
	if err != nil || len(words) == 0 {
		return nil, flag.Errorf("%q is empty, or has a quote that is not closed", command)
	}
	return words, nil
}

// splitCommand splits a command into words, by the rules of an operating
// system. The system is named as in runtime.GOOS.
func splitCommand(command, system string) ([]string, error) {
	if system == "windows" {
		return splitKeepingBackslashes(command)
	}
	return shellquote.Split(command)
}

// splitKeepingBackslashes splits a command in which backslashes are part of
// paths. For example:
//
//	command   C:\Python\python.exe "\\server\my models\m.py" 'a "b"'
//	words     C:\Python\python.exe | \\server\my models\m.py | a "b"
//
// As everywhere on Windows, backslashes are special only just before a double
// quote. There, each pair stands for one backslash, and an odd one left over
// makes the quote an ordinary character. Single quotes work as in a Unix shell.
func splitKeepingBackslashes(command string) (words []string, err error) {
	var word strings.Builder
	var openQuote byte
	isInWord := false
	for i := 0; i < len(command); i++ {
		char := command[i]
		if openQuote == 0 && strings.IndexByte(" \t\r\n", char) >= 0 {
			if isInWord {
				words = append(words, word.String())
			}
			word.Reset()
			isInWord = false
			continue
		}
		isInWord = true
		switch {
		case openQuote == 0 && (char == '"' || char == '\''):
			openQuote = char
		case openQuote != 0 && char == openQuote:
			openQuote = 0
		case openQuote != '\'' && char == '\\':
			meaning, length := readBackslashes(command[i:])
			word.WriteString(meaning)
			i += length - 1
		default:
			word.WriteByte(char)
		}
	}
	if openQuote != 0 {
		return nil, errors.New("a quote is not closed")
	}
	if isInWord {
		words = append(words, word.String())
	}
	return words, nil
}

// readBackslashes returns what the backslashes at the start of a text stand for, and how many bytes that uses up.
func readBackslashes(text string) (meaning string, length int) {
	rest := strings.TrimLeft(text, `\`)
	count := len(text) - len(rest)
	switch {
	case !strings.HasPrefix(rest, `"`):
		return text[:count], count
	case count%2 == 0:
		return text[:count/2], count
	}
	return text[:count/2] + `"`, count + 1
}
