package syntax

import (
	"bytes"
	"regexp"
	"strconv"
	"strings"
)

// commonSlips explain a syntax error better than the parser does.
var commonSlips = []struct {
	pattern *regexp.Regexp
	cause   string
}{
	{regexp.MustCompile(`(?m)^[ \t]*(//|/\*)`), "comments start with #"},
	{regexp.MustCompile("(?m)^```"), "this line is Markdown's; delete it"},
	{regexp.MustCompile(`(?m)^ *\t`), "a tab indents this line; YAML needs spaces"},
	{regexp.MustCompile(`(?m)(: |\[|, )\*[.*/]`), "put a glob that starts with * in quotes"},
	{regexp.MustCompile(`(?m)\bwhere: +(!|\[|"[^"\n]*" *[^\s#,}])`), "put the whole of where in single quotes, as in where: '!(cores == 2)'"},
}

var (
	// countsFromZero matches the errors of yaml's parser, as against its scanner.
	countsFromZero = regexp.MustCompile(`did not find expected (',' or|key|node content|'-' indicator|<document start>)`)
	yamlLine       = regexp.MustCompile(`^yaml: (?:line (\d+): )?`)
)

// explainSyntax gives an error of the YAML parser its place and its likely cause.
func explainSyntax(source string, data []byte, err error) error {
	for _, slip := range commonSlips {
		if at := slip.pattern.FindIndex(data); at != nil {
			return placeOf(source, 1+bytes.Count(data[:at[0]], []byte("\n"))).Errorf("%s", slip.cause)
		}
	}
	at := place(source)
	if match := yamlLine.FindStringSubmatch(err.Error()); match != nil {
		line, _ := strconv.Atoi(match[1]) // none is 0
		if countsFromZero.MatchString(err.Error()) {
			line++
		}
		if line > 0 || strings.Contains(err.Error(), "found character") { // on the first line it gives none
			at = placeOf(source, max(1, line))
		}
	}
	return at.Errorf("not valid YAML or JSON: %s", yamlLine.ReplaceAllString(err.Error(), ""))
}
