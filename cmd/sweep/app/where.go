package app

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rtsweep/rtsweep/sweep"
)

// An expressionFlag is the value of --where. If the flag is repeated, all its expressions must hold.
type expressionFlag string

func (f *expressionFlag) String() string { return string(*f) }

func (f *expressionFlag) Type() string { return "string" }

func (f *expressionFlag) Set(text string) error {
	if strings.TrimSpace(text) == "" {
		return errors.New("it is empty; is a shell variable not set?")
	}
	if *f != "" {
		text = fmt.Sprintf("(%s) and (%s)", *f, text)
	}
	*f = expressionFlag(text)
	return nil
}

// These are the help texts of --where, for a command that takes whole points and for one that takes single runs.
const (
	wherePointsHelp = "take only the points for which `EXPR` is true, such as 'cores >= 4'"
	whereRunsHelp   = "take only the runs for which `EXPR` is true; it may name parameters, metrics and rep"
)

func addWhere(command *cobra.Command, where *string, help string) {
	command.Flags().Var((*expressionFlag)(where), "where", help)
}

// openWhere opens a folder, and narrows it to the points that a --where keeps.
func (a *app) openWhere(ctx context.Context, dir, where string) (*sweep.Results, error) {
	results, err := sweep.Open(ctx, a.model, dir)
	if err != nil {
		return nil, err
	}
	return results.Where(ctx, where)
}

// sayWhereNotes says what a --where has left out for a null.
func (a *app) sayWhereNotes(results *sweep.Results) {
	if results.Narrowing != nil {
		a.sayNotes(results.Narrowing.Notes)
	}
}

// nameOfResults names what the counts of a status are about.
func nameOfResults(results *sweep.Results) string {
	if results.Narrowing == nil {
		return results.Dir()
	}
	return nameOfPart(results.Dir(), results.Narrowing.Expression)
}

func nameOfPart(dir, where string) string {
	if where == "" {
		return dir
	}
	return "the part of " + dir + " that --where keeps"
}
