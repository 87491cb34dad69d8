"""What a notebook shows: figures, the report, and a progress bar."""

import html
import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from rtsweep._arguments import PathLike
from rtsweep._command import BadInput


@dataclass(frozen=True)
class Figure:
    """A picture. It holds the content of its files, so it stays valid when the results folder changes."""

    name: str
    # The keys are the extensions ".svg", ".pdf" and ".png".
    content: dict[str, bytes] = field(repr=False)

    def save(self, path: PathLike) -> None:
        """Writes the figure as SVG, PDF or PNG, according to the path's extension."""
        ending = Path(path).suffix.lower()
        if ending not in self.content:
            raise BadInput(f"{path}: the name must end in {', '.join(self.content)}")
        Path(path).write_bytes(self.content[ending])

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        png = self.content[".png"]
        width_px = int.from_bytes(png[16:20], "big")
        return png, {"width": width_px * 2 // 3}


FIGURE_ENDINGS = (".svg", ".pdf", ".png")


@dataclass(frozen=True)
class Report:
    """The page report.html."""

    path: Path

    def _repr_html_(self) -> str:
        page = html.escape(self.path.read_text(encoding="utf-8"))
        return f'<iframe sandbox srcdoc="{page}" style="width: 100%; height: 40rem; border: 1px solid #ddd"></iframe>'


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
