"""Tables for papers: their sizes and their alignment in a real pdflatex, and their forms in Python."""

import json
import re
import subprocess

import pytest
import rtsweep

COLUMN_PT = 252
ODD_LABELS = {"la-dvs": r"[*] 5% & $x_1$ \input{z}", "la-realloc": "α ≤ 2 µs, mm² <b> ~é"}
SPEC = {
    "reps": 12,
    "metrics": {"huge": "energy_mj * 1e9", "tiny": "(energy_mj - 400) / 1e9", "thrifty": "energy_mj < 150"},
    "baseline": {"policy": "la-dvs"},
    "params": {
        "policy": ["pure-dvs", "la-dvs", "la-realloc", "la-gather"],
        "utilization": [0.2, 0.45],
        "cores": [2, 16],
        "horizon_ms": 300,
    },
}
TABLES = [
    "",
    "--y energy_mj --bold-best",
    "--y energy_mj --y energy_mj_ratio --y wakeups --where cores==2 --booktabs",
    "--y energy_mj --y energy_mj_ratio --y wakeups --y migrations --y energy_mj_ratio_p95",
    "--columns cores,policy --booktabs --bold-best",
    "--rows policy --columns cores --y energy_mj --y wakeups --where utilization==0.2",
    "--rows policy,utilization --y huge --bold-best --highest",
    "--rows policy,utilization --y tiny",
    "--y thrifty",
    "--y energy_mj_max --y energy_mj_ratio_p5 --y energy_mj_ratio_p95 --over cores",
]


@pytest.fixture(scope="module")
def folders(sweep, tmp_path_factory):
    where = tmp_path_factory.mktemp("tables")
    for name, more in {"plain": {}, "odd": {"labels": ODD_LABELS, "title": "50% ^^M \\bye"}}.items():
        (where / f"{name}.json").write_text(json.dumps(SPEC | more))
        sweep("run", where / f"{name}.json", "-o", where / name, "--no-report")
    return where


def compile_in(folder, document_class, body):
    """Returns the log of pdflatex, which leaves paper.pdf in the folder."""
    preamble = rf"\documentclass{document_class}\usepackage{{booktabs}}"
    (folder / "paper.tex").write_text(rf"{preamble}\begin{{document}}{body}\end{{document}}")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex"]
    return subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE).stdout.decode("latin-1")


def test_the_estimated_width_is_that_of_pdflatex(program, folders, tmp_path):
    printed = [
        subprocess.run(
            [program, "summary", folders / name, "--format", "latex", *flags.split()],
            check=True,
            capture_output=True,
            text=True,
        )
        for name in ("plain", "odd")
        for flags in TABLES
    ]
    body = ""
    for i, table in enumerate(printed):
        (tmp_path / f"{i}.tex").write_text(table.stdout.rstrip() + "%")
        body += (
            rf"\begin{{table}}\sbox0{{\input{{{i}}}\unskip}}\typeout{{^^Jwidth \the\wd0}}\box0\end{{table}}\clearpage"
        )
    log = compile_in(tmp_path, "[conference]{IEEEtran}", body)
    real_widths = [float(width) for width in re.findall(r"width ([\d.]+)pt", log)]
    assert min(real_widths) < COLUMN_PT < max(real_widths)
    for table, real in zip(printed, real_widths, strict=True):
        estimate = int(re.search(r"about (\d+) pt wide", table.stdout)[1])
        print(f"estimated {estimate} pt, real {real:.1f} pt, {100 * (estimate / real - 1):+.1f}%")
        assert real <= estimate <= 1.03 * real, table.stdout
        assert (f"is about {estimate} pt wide" in table.stderr) == (estimate > COLUMN_PT)


@pytest.mark.parametrize("document_class", ["[conference]{IEEEtran}", "{article}"])
def test_numbers_line_up_on_the_point_and_the_sign(sweep, folders, tmp_path, document_class):
    flags = "--rows utilization,policy --columns cores --y energy_mj_ratio --bold-best --format latex"
    (tmp_path / "table.tex").write_text(sweep("summary", folders / "plain", *flags.split()))
    compile_in(tmp_path, document_class, r"\begin{table}\input{table}\end{table}")
    page = subprocess.run(["pdftotext", "-bbox", "paper.pdf", "-"], cwd=tmp_path, check=True, capture_output=True)
    found = re.findall(r'xMin="([\d.]+)".*>(.*)</word>', page.stdout.decode())
    words = [(round(float(left), 1), word) for left, word in found]
    # Each of these ratios has one digit before the point, so they line up if they start at the same place.
    starts = {words[i - 1][0] for i, (_, word) in enumerate(words) if word == "±"}
    signs = [left for left, word in words if word == "±"]
    assert (len(signs), len(set(signs)), len(starts)) == (12, 2, 2)


def test_labels_stay_text(sweep, folders, tmp_path):
    (tmp_path / "table.tex").write_text(sweep("summary", folders / "odd", "--rows", "policy", "--format", "latex"))
    compile_in(tmp_path, "[conference]{IEEEtran}", r"\begin{table*}\input{table}\end{table*}")
    page = subprocess.run(["pdftotext", "paper.pdf", "-"], cwd=tmp_path, check=True, capture_output=True, text=True)
    for piece in ("[*] 5% & $x", r"\input{z}", "α ≤ 2", "<b>"):
        assert piece in page.stdout


def test_python_lays_a_table_out(folders, capsys):
    results = rtsweep.open(folders / "plain")
    table = results.table("latex", rows=["cores", "utilization"], columns="policy", booktabs=True, bold_best=True)
    assert r"\toprule" in table and "cores & utilization & pure-dvs" in table and table.count(r"\textbf") >= 4
    assert results.table("markdown", bold_best=True, highest=True) != results.table("markdown", bold_best=True)
    with pytest.raises(rtsweep.BadInput, match=r'^rows: unknown parameter "core"'):
        results.table("text", rows="core")
    with pytest.raises(rtsweep.BadInput, match=r"^highest goes with bold_best$"):
        results.table("latex", highest=True)
    results.table("latex", columns=["cores", "policy"])
    assert "lay it out with only columns=" in capsys.readouterr().err
