#!/bin/bash
# Draws every picture in docs/images again.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
go build -o "$work/sweep" ./cmd/sweep

# draw SPEC FIGURES [FLAG...] runs a built-in spec, and copies the named figures into docs/images.
draw() {
  "$work/sweep" run "$1" -o "$work/$1" "${@:3}" >/dev/null
  for figure in $2; do
    cp "$work/$1/figures/$figure.svg" "docs/images/$1-$figure.svg"
  done
}
draw paper "fig3 fig4 fig5 fig6 fig3-parts"
draw sensitivity fig3
draw schedulability "rm global-edf"
draw chips ahead
draw heat "saving peak critical-speed order governor"
# These leave out pure-dvs, because its curve would flatten the others.
draw beyond "fig3 fig6" --set policy=la-dvs,la-realloc,la-procrastinate,la-hybrid

# The example of docs/figures.md is taken from the page itself.
sed -n '/^cat > article.yaml/,/^SPEC$/p' docs/figures.md | sed '1d;$d' >"$work/article.yaml"
"$work/sweep" run "$work/article.yaml" -o "$work/article" >/dev/null
cp "$work/article/figures/saving.svg" docs/images/article-saving.svg

for policy in la-dvs la-realloc; do
  "$work/sweep" sim docs/examples/three-tasks.csv --set policy=$policy --set exec_ratio=1 \
    --set sleep_threshold_ms=2 --set horizon_ms=8 --gantt docs/images/example-$policy.svg >/dev/null
done

"$work/sweep" run docs/examples/gallery.yaml -o "$work/kinds" >/dev/null
for figure in line weighted bar box cdf heat pareto; do
  cp "$work/kinds/figures/$figure.svg" "docs/images/kinds-$figure.svg"
done
