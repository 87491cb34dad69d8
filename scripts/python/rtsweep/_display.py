"""What a notebook shows: texts, the report, and a progress bar."""

import html
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any


class Text(str):
    """A text of several lines, which a notebook shows as it is, without quotes."""

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(self.rstrip("\n"))


@dataclass(frozen=True)
class Report:
    """The page report.html."""

    path: Path

    def _repr_html_(self) -> str:
        page = html.escape(self.path.read_text(encoding="utf-8"))
        style = "width: 100%; height: 40rem; border: 1px solid #ddd"
        # The page's script runs, but cannot reach the notebook.
        return f'<iframe sandbox="allow-scripts" srcdoc="{page}" style="{style}"></iframe>'


class ProgressBar:
    """A progress bar in a notebook or on a terminal. Anywhere else it shows nothing."""

    def __init__(self) -> None:
        self.handle: Any = None
        self.on_terminal = False

    def show(self, done: int, failed: int, total: int) -> None:
        tried = done + failed
        text = f"{tried:,} of {total:,} runs" + (f" ({failed:,} failed)" if failed else "")
        ipython = sys.modules.get("IPython")
        if ipython and hasattr(ipython.get_ipython(), "kernel"):
            bundle = {"text/html": f'<progress value="{tried}" max="{total}"></progress> {text}', "text/plain": text}
            if self.handle:
                self.handle.update(bundle, raw=True)
            else:
                self.handle = sys.modules["IPython.display"].display(bundle, raw=True, display_id=True)
        elif sys.stderr.isatty():
            self.on_terminal = True
            print(f"\r[{'#' * (20 * tried // total):20}] {text}", end="", file=sys.stderr, flush=True)

    def close(self) -> None:
        if self.on_terminal:
            print(file=sys.stderr)
