package sweep

import (
	"errors"
	"slices"
	"strings"
	"testing"
)

const specWithFormulas = "params: {size: 3, method: b}\nmetrics: {twice: 2 * size, large: twice > 5 and cost > -1e9}"

func TestConditionsReadParametersAndDerivedMetrics(t *testing.T) {
	plan := parse(t, toy{}, specWithFormulas)
	row, err := mustFind(t, plan, 4).Run(t.Context(), nil)
	must(t, err)
	for text, want := range map[string]bool{
		`size == 3 and method == "b" and rep == 4`: true,
		"large and twice == 6":                     true,
		"not large":                                false,
		"size / 0 > 1":                             false,
		"not (size / 0 > 1)":                       false,
	} {
		condition, err := plan.Condition(text)
		must(t, err)
		if condition.Holds(row) != want {
			t.Errorf("%s is not %v", text, want)
		}
	}
	condition, err := plan.Condition("large and twice > 0")
	must(t, err)
	values := string(condition.Values(row).RowJSON(0))
	if !slices.Equal(condition.Columns(), []string{"size", "cost"}) || values != `{"large":true,"twice":6}` {
		t.Errorf("it reads %v, and names %s", condition.Columns(), values)
	}
}

func TestBadConditionsAreRefused(t *testing.T) {
	plan := parse(t, toy{}, specWithFormulas)
	for text, want := range map[string]string{
		"twice": "must be true or false", "cots > 1": `the nearest is "cost"`, "cost >": "unexpected", "": "unexpected",
	} {
		if _, err := plan.Condition(text); !errors.Is(err, ErrBadInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}
