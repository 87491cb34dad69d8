"""The example article goes through pdflatex untouched, and the gallery shows the lines that make its pictures."""

import os
import re
import subprocess
import textwrap
from pathlib import Path

import pytest

DOCS = Path(__file__).parents[2] / "docs"
FIGURES = ["curve", "cdf", "box", "front"]
# pdftohtml gives whole numbers, so it is asked for thirds of a point. That is its greatest zoom.
ZOOM = 3


@pytest.fixture(scope="module")
def built(program, tmp_path_factory):
    folder = tmp_path_factory.mktemp("article")
    (folder / "bin").mkdir()
    (folder / "bin/sweep").symlink_to(program)
    path = f"{folder / 'bin'}{os.pathsep}{os.environ['PATH']}"
    subprocess.run(DOCS / "examples/article/build.sh", cwd=folder, env=os.environ | {"PATH": path}, check=True)
    return folder


def test_the_article_has_two_pages_and_no_overfull_box(built):
    log = (built / "article.log").read_text(encoding="latin-1")
    assert "Output written on article.pdf (2 pages" in log
    assert "Overfull" not in log and "undefined" not in log
    widths_pt = [round(float(width)) for width in re.findall(r"Requested size: ([\d.]+)pt", log)]
    assert widths_pt == [252, 252, 516, 252]
    text = subprocess.run(["pdftotext", "article.pdf", "-"], cwd=built, check=True, capture_output=True, text=True)
    for piece in ("TABLE II", "Fig. 4", "Reallocation", "Share of task sets", "Deadline misses"):
        assert piece in text.stdout


@pytest.mark.parametrize("name", FIGURES)
def test_no_text_of_a_figure_is_under_7_pt(built, name):
    figure = built / f"results/ieee/figures/{name}.pdf"
    command = ["pdftohtml", "-xml", "-i", "-stdout", "-zoom", str(ZOOM), figure]
    described = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    sizes_pt = [int(size) / ZOOM for size in re.findall(r'<fontspec [^>]*size="(\d+)"', described)]
    assert min(sizes_pt) >= 7 and max(sizes_pt) <= 10


def test_the_gallery_shows_the_lines_of_its_spec():
    shown = re.findall(r'(?s)<img src="images/kinds-(\w+).svg".*?```yaml\n(.*?)```', (DOCS / "reports.md").read_text())
    figures = (DOCS / "examples/gallery.yaml").read_text().split("figures:\n")[1]
    assert "".join(lines for _, lines in shown) == textwrap.dedent(figures)
    assert all(lines.startswith(f"{name}:") and (DOCS / f"images/kinds-{name}.svg").exists() for name, lines in shown)
