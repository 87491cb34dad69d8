import os
import shutil
import subprocess

import pytest
from playwright.sync_api import sync_playwright


@pytest.fixture(scope="session")
def program():
    """The path of the built command."""
    return os.environ["SWEEP"]


@pytest.fixture(scope="session")
def sweep(program):
    def run(*args):
        return subprocess.run([program, *map(str, args)], check=True, stdout=subprocess.PIPE, text=True).stdout

    return run


@pytest.fixture(scope="session")
def paper(sweep, tmp_path_factory):
    folder = tmp_path_factory.mktemp("results") / "paper"
    sweep("run", "paper", "-o", folder)
    return folder


@pytest.fixture
def in_an_odd_folder(tmp_path, monkeypatch):
    (tmp_path / "it's [a] $b").mkdir()
    monkeypatch.chdir(tmp_path / "it's [a] $b")


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium")
    assert chromium, "chromium is not on the PATH"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)
