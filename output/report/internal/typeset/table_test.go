package typeset

import (
	"slices"
	"strings"
	"testing"
)

func sample() *Table {
	return &Table{
		Caption: "1. Energy^^M", LabelHeads: []string{"load"},
		Heads: [][]string{{"edf", "a"}, {"edf", "b"}, {"rm", "a"}},
		Rows: []Row{
			{[]string{"0.5"}, []Cell{
				{Number: Mean(0.8391, 0.0187), IsBold: true}, {Number: Plain(1), Marks: " †2"}, {Marks: "failed †5"},
			}},
			{[]string{"0.75"}, []Cell{{Number: Mean(-12.51, 1.3)}, {Number: Plain(1.5), Marks: " n=17"}, {}}},
		},
		Footnotes: []string{"† counts."},
	}
}

func TestMarkdownLinesUpItsSource(t *testing.T) {
	const want = `1\. Energy^^M

| load |            edf, a |     edf, b |     rm, a |
| ---: | ----------------: | ---------: | --------: |
| 0.5  | **0.839** ± 0.019 | 1     †2   | failed †5 |
| 0.75 | -12.5     ± 1.3   | 1.500 n=17 |           |

† counts.

`
	var got strings.Builder
	sample().WriteMarkdown(&got)
	if got.String() != want {
		t.Errorf("got\n%s", &got)
	}
}

func TestLaTeXPadsEachPart(t *testing.T) {
	const want = `% 1. Energy^ ^ M
% In IEEEtran this is about 173 pt wide.
\begingroup\renewcommand{\bfdefault}{b}%
\begin{tabular}{@{}cccc@{}}
\toprule
 & \multicolumn{2}{c}{edf} & rm \\\cmidrule(lr){2-3}\cmidrule(l){4-4}
load & a & b & a \\
\midrule
0.5\phantom{0} & \phantom{$-$0}\textbf{0.839}\,$\pm$\,0.019 & ` +
		`1\phantom{.000}\rlap{ $\dagger$2}\phantom{ n=00} & failed $\dagger$5 \\
0.75 & $-$12.5\phantom{00}\,$\pm$\,1.3\phantom{00} & 1.500 n=17 &  \\
\bottomrule
\multicolumn{4}{@{}l@{}}{\footnotesize $\dagger$ counts.} \\
\end{tabular}\endgroup

`
	var got strings.Builder
	sample().WriteLaTeX(&got, true)
	if got.String() != want {
		t.Errorf("got\n%s", &got)
	}
}

func TestAWideTableIsNarrowedOnlyAsFarAsNeeded(t *testing.T) {
	for _, c := range []struct {
		columns           int
		isBroken, isTight bool
		roomPt            float64
	}{
		{2, false, false, ColumnWidthPt}, {3, true, false, ColumnWidthPt}, {4, true, true, ColumnWidthPt},
		{8, true, false, PageWidthPt},
	} {
		table := &Table{
			LabelHeads: []string{"utilization"},
			Heads:      slices.Repeat([][]string{{"energy relative to la-dvs"}}, c.columns),
			Rows:       []Row{{[]string{"0.5"}, slices.Repeat([]Cell{{Number: Mean(0.8391, 0.0187)}}, c.columns)}},
		}
		var text strings.Builder
		table.WriteLaTeX(&text, false)
		widthPt, _ := table.SizePt()
		isBroken, isTight := strings.Contains(text.String(), "[b]"), strings.Contains(text.String(), "tabcolsep")
		if widthPt > c.roomPt || isBroken != c.isBroken || isTight != c.isTight {
			t.Errorf("%d columns take %.0f pt:\n%s", c.columns, widthPt, &text)
		}
	}
}

func TestALongFootnoteIsBrokenIntoLines(t *testing.T) {
	table := sample()
	table.Footnotes = []string{strings.Repeat("a few words ", 20)}
	var text strings.Builder
	table.WriteLaTeX(&text, false)
	if widthPt, _ := table.SizePt(); widthPt > ColumnWidthPt || strings.Count(text.String(), "words") != 20 {
		t.Errorf("it takes %.0f pt:\n%s", widthPt, &text)
	}
}

func TestMarkupStaysText(t *testing.T) {
	const name = `a_b & 5% _x_ | <b>[l](u) \`
	if got, want := inMarkdown(name), `a_b \& 5% \_x\_ \| \<b\>\[l\](u) \\`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	for text, want := range map[string]string{
		name[:8] + `\input{x}`: `a\_b \& 5\%\textbackslash{}input\{x\}`,
		"α ≤ 2 μs, mm²":        `$\alpha$ $\leq$ 2 $\mu$s, mm\textsuperscript{2}`,
		"ενέργεια":             "ενέργεια",
	} {
		if got := inLaTeX(text); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestBoldCoversTheDigitsOfAPieceThatLiesOnTop(t *testing.T) {
	bold := Cell{Number: Mean(1.51e8, 2e5), IsBold: true}
	widest := bold.parts()
	widest[whole] = "9100000"
	if got := alignedInLaTeX(&bold, widest); !strings.Contains(got, `\llap{(\textbf{1}}\textbf{.51`) {
		t.Errorf("got %s", got)
	}
}
