"""Runs the examples of some pages of docs/, and holds each to what the page says that it prints."""

import contextlib
import io
import os
import re
import subprocess
from pathlib import Path

import pytest

DOCS = Path(__file__).parents[2] / "docs"
# Each section of these pages must work by itself.
PAGES = ["recipes.md", "python-questions.md"]
# An example is a block of code, and perhaps a block of text right after it.
EXAMPLE = re.compile(r"(?ms)(^<!-- not run here: [^\n]*\n)?^```(sh|python)\n(.*?)^```\n(?:\n```text\n(.*?)^```\n)?")


def sections_of(page):
    """Returns the text under each heading that has examples."""
    parts = re.split(r"(?m)^## (.*)\n", (DOCS / page).read_text())
    return {heading: text for heading, text in zip(parts[1::2], parts[2::2], strict=True) if EXAMPLE.search(text)}


def is_shown_by(shown, printed):
    """A ... in what is shown stands for any text."""
    shown, printed = (re.sub(r"(?m) +$", "", text).strip("\n") for text in (shown, printed))
    pattern = ".*".join(re.escape(part.strip("\n")) for part in shown.split("..."))
    return re.fullmatch(pattern, printed, re.DOTALL) is not None


def printed_by(language, code, variables):
    if language == "sh":
        done = subprocess.run(
            ["bash", "-euo", "pipefail", "-c", code], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
        )
        assert done.returncode == 0, done.stdout
        return done.stdout
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        exec(code, variables)
    return printed.getvalue()


def check_examples(text):
    variables = {"__name__": "__main__"}
    for is_left_out, language, code, shown in EXAMPLE.findall(text):
        if not is_left_out:
            printed = printed_by(language, code, variables)
            assert is_shown_by(shown, printed), f"{code}\nprints:\n{printed}\nbut the page has:\n{shown}"


@pytest.fixture(autouse=True)
def as_a_reader(program, tmp_path, monkeypatch):
    """Works in an empty folder, with the command on the PATH."""
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin/sweep").symlink_to(program)
    monkeypatch.setenv("PATH", str(tmp_path / "bin"), prepend=os.pathsep)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(("page", "heading"), [(page, heading) for page in PAGES for heading in sections_of(page)])
def test_a_section_prints_what_it_shows(page, heading):
    check_examples(sections_of(page)[heading])


def test_other_numbers_are_noticed():
    assert is_shown_by("a 1\n...\nc 3\n", "a 1  \nb 2\nc 3\n")
    assert not is_shown_by("a 1\n...\nc 3\n", "a 1\nb 2\nc 4\n")
    assert not is_shown_by("a 1\n", "a 1\nb 2\n")
