package app

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep"
)

func (a *app) bestCommand() *cobra.Command {
	var (
		question sweep.BestQuestion
		where    string
		asJSON   bool
	)
	command := &cobra.Command{
		Use: "best DIR --y METRIC --over PARAM", Args: oneArg("DIR"),
		Short: "Find the best value of a parameter, and the values that are tied with it",
		Long: "For each combination of the other parameters, print the value with the lowest mean, and the values " +
			"that paired runs\ndo not tell from it. The true best is among them at least 95% of the time.",
		Example: "  sweep best results/paper --y energy_mj --over policy --subject-to 'deadline_misses_max == 0'\n" +
			"  sweep best results/mine --y schedulable --over partition --highest --json",
		RunE: a.onFolder(func(ctx context.Context, results *sweep.Results) error {
			results, err := results.Where(ctx, where)
			if err != nil {
				return err
			}
			question.Measure = cmp.Or(question.Measure, results.Headline())
			found, notes, err := results.Best(ctx, question)
			if err != nil {
				return err
			}
			a.warnIfNotFinal(results)
			a.sayWhereNotes(results)
			a.sayNotes(notes)
			if asJSON {
				return a.printJSON(found)
			}
			return a.printBest(results.Manifest, &question, found)
		}),
	}
	addMeasure(command, &question.Measure)
	addWhere(command, &where, wherePointsHelp)
	flags := command.Flags()
	flags.StringVar(&question.Over, "over", "", "let the values of this `PARAM` compete")
	flags.BoolVar(&question.Highest, "highest", false, "take the highest mean for the best, not the lowest")
	flags.Var((*expressionFlag)(&question.SubjectTo), "subject-to",
		"admit only the values whose summary meets `EXPR`; a metric's name is its mean")
	flags.BoolVar(&asJSON, "json", false, "print a JSON list")
	_ = command.MarkFlagRequired("over") // This fails only for an unknown flag.
	return command
}

// printBest prints a table for each study, with a row for each combination.
func (a *app) printBest(m *output.Manifest, question *sweep.BestQuestion, found []sweep.Best) error {
	aim := "lowest"
	if question.Highest {
		aim = "highest"
	}
	title := fmt.Sprintf("the %s with the %s mean %s", question.Over, aim, question.Measure)
	if question.SubjectTo != "" {
		title += ", subject to " + question.SubjectTo
	}
	metric, isRatio, _ := m.FindMeasure(question.Measure)
	isShare := metric.Type == output.Bool && !isRatio
	w := a.columns()
	for i, b := range found {
		names, values := inParamOrder(m, b.Params)
		if i == 0 || b.Study != found[i-1].Study {
			if i > 0 {
				printRow(w)
			}
			printRow(w, b.Study+": "+title)
			printRow(w, slices.Concat([]string{""}, names, []string{"best", "mean, 95% interval", "tied"})...)
		}
		answer := []string{bestText(m, &b), meanText(&b, isShare), tiedText(&b)}
		printRow(w, slices.Concat([]string{""}, values, answer)...)
	}
	return w.Flush()
}

// inParamOrder returns the names and the values of some parameters, in the order in which the model declares them.
func inParamOrder(m *output.Manifest, params map[string]any) (names, values []string) {
	for _, p := range m.Params {
		if value, isListed := params[p.Name]; isListed {
			names = append(names, p.Name)
			values = append(values, output.FormatValue(value))
		}
	}
	return names, values
}

func bestText(m *output.Manifest, b *sweep.Best) string {
	if b.Mean == nil {
		return "-"
	}
	text := output.FormatValue(b.Best)
	names, values := inParamOrder(m, b.With)
	for i, name := range names {
		if b.With[name] != nil {
			text += fmt.Sprintf(" %s=%s", name, values[i])
		}
	}
	return text
}

func meanText(b *sweep.Best, isShare bool) string {
	switch {
	case b.Mean == nil:
		return "-"
	case isShare:
		return fmt.Sprintf("%.3f (%.3f–%.3f)", *b.Mean, *b.Low, *b.High)
	case b.CI95 == nil || *b.CI95 == 0:
		return fmt.Sprintf("%.6g", *b.Mean)
	}
	// Both are rounded to the second digit of the half-width.
	decimals := max(0, 1-int(math.Floor(math.Log10(*b.CI95))))
	if decimals > 9 || *b.CI95 > 1e9 {
		return fmt.Sprintf("%.6g ± %.2g", *b.Mean, *b.CI95)
	}
	return fmt.Sprintf("%.*f ± %.*f", decimals, *b.Mean, decimals, *b.CI95)
}

func tiedText(b *sweep.Best) string {
	const mostListed = 12
	var texts []string
	for _, value := range b.Tied[:min(len(b.Tied), mostListed)] {
		texts = append(texts, output.FormatValue(value))
	}
	if len(b.Tied) > mostListed {
		texts = append(texts, fmt.Sprintf("and %d more, which --json lists", len(b.Tied)-mostListed))
	}
	return cmp.Or(strings.Join(texts, ", "), "-")
}
