package expression

import (
	"errors"
	"fmt"
	"strings"

	"github.com/expr-lang/expr/parser"
)

// parse reads a formula or a filter. Its error has one line.
func parse(text string) (*parser.Tree, error) {
	tree, err := parser.Parse(text)
	if err == nil {
		return tree, nil
	}
	cause, _, _ := strings.Cut(err.Error(), "\n")
	if strings.Contains(cause, `Operator("=")`) {
		return nil, fmt.Errorf("%s; to compare, write ==, !=, <= or >=, and not a single =", cause)
	}
	return nil, errors.New(cause)
}
