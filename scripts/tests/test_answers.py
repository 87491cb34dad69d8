"""Tables and figures, in the programs that read them."""

import csv
import io
import json
import subprocess

import pandas
import pytest
from scipy import stats

NAMES = ["a_b & 5%", "[x] #1 $2 {y} ~^ \\input{z} ^^M", "=1+1 | <b> \"q\" 'r' --s é"]


def run(*command, cwd=None):
    return subprocess.run(command, cwd=cwd, check=True, capture_output=True, text=True).stdout


@pytest.fixture(scope="module")
def folder(sweep, tmp_path_factory):
    where = tmp_path_factory.mktemp("answers")
    for i, name in enumerate(NAMES):
        (where / f"{name}.csv").write_text(f"period,wcet\n10,{i + 3}\n14,9\n12,7\n")
    spec = {
        "reps": 30,
        "metrics": {"thrifty": "energy_mj < 750"},
        "studies": {NAMES[1]: {"params": {"task_file": "*.csv", "horizon_ms": 300}}},
        "figures": {"mine": {"y": "energy_mj", "y_label": "Énergie (µJ) & 5%"}},
    }
    (where / "spec.json").write_text(json.dumps(spec))
    sweep("run", where / "spec.json", "-o", where / "results")
    return where / "results"


def test_latex_compiles_and_keeps_the_names(sweep, folder, tmp_path):
    (tmp_path / "table.tex").write_text(
        sweep("summary", folder, "--y", "energy_mj", "--y", "thrifty", "--format", "latex")
    )
    (tmp_path / "paper.tex").write_text(r"\documentclass{article}\begin{document}\tiny\input{table}\end{document}")
    run("pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex", cwd=tmp_path)
    text = run("pdftotext", "-layout", tmp_path / "paper.pdf", "-")
    for piece in ("b & 5%.csv", "[x] #1", "{y}", "\\input{z}", "=1+1 | <b>", "--s", "±"):
        assert piece in text


def test_names_stay_text_in_csv_and_json(sweep, folder):
    rows = json.loads(sweep("summary", folder, "--y", "energy_mj", "--format", "json"))
    assert sorted(row["task_file"] for row in rows) == sorted(f"{name}.csv" for name in NAMES)
    cells = [row["task_file"] for row in csv.DictReader(io.StringIO(sweep("summary", folder, "--format", "csv")))]
    assert f"'{NAMES[2]}.csv" in cells


def test_pdf_has_real_text_at_a_columns_width(folder):
    pdf = folder / "figures" / "mine.pdf"
    assert "Énergie (µJ) & 5%" in run("pdftotext", pdf, "-")
    assert "251.05 x" in run("pdfinfo", pdf)  # That is 252 of TeX's points, which are a little smaller.


def test_wilson_agrees_with_scipy(folder):
    for point in pandas.read_parquet(folder / "summary.parquet").itertuples():
        want = stats.binomtest(round(point.thrifty_mean * point.n), point.n).proportion_ci(method="wilson")
        assert (point.thrifty_wilson_low, point.thrifty_wilson_high) == pytest.approx(want, abs=1e-12)
