#!/bin/sh
# Builds article.pdf in the present folder. It needs sweep, and pdflatex with IEEEtran and booktabs.
set -eu
here=$(dirname "$0")
sweep run "$here/article.yaml" -o results/ieee
sweep summary results/ieee --where 'study == "load"' --y energy_mj_ratio \
  --format latex --booktabs --bold-best >load.tex
sweep summary results/ieee --where 'study == "sizing" and policy == "race-to-idle"' --y energy_mj --y deadline_misses \
  --format latex --booktabs >sizing.tex
# The second pass fills in the references.
pdflatex -interaction=batchmode -halt-on-error "$here/article.tex"
pdflatex -interaction=batchmode -halt-on-error "$here/article.tex"
