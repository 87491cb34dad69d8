"""Figures, as the report has drawn them."""

import csv
import functools
import io
import json
import re
import tempfile
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rtsweep._arguments import PathLike, flags, spec_text
from rtsweep._command import BadInput
from rtsweep._inputs import Inputs
from rtsweep._plot import is_number, plot

if TYPE_CHECKING:
    import pandas

# A parameter, or several.
Series = str | Iterable[str] | None


@dataclass(frozen=True)
class Figure:
    """A picture. It holds the content of its files, so it stays valid when the results folder changes."""

    name: str
    # The keys are the extensions ".svg", ".pdf" and ".png".
    content: dict[str, bytes] = field(repr=False)
    # These are the CSV file of the figure's numbers, and what the index says of them. A Gantt chart has neither.
    _numbers: bytes = field(default=b"", repr=False)
    _about: dict[str, Any] = field(default_factory=dict, repr=False)

    @functools.cached_property
    def data(self) -> "pandas.DataFrame":
        """The numbers that the figure draws: `series`, `x`, `y`, `low` and `high`, and `panel` if there are several."""
        import pandas

        if not self._numbers:
            raise BadInput(f"the figure {self.name} has no numbers; those of a run's chart are in its trace")
        header, *rows = csv.reader(io.StringIO(self._numbers.decode(), newline=""))
        columns = {name: [row[index] for row in rows] for index, name in enumerate(header)}
        return pandas.DataFrame({name: values_of(name, cells) for name, cells in columns.items()})

    def plot(self, ax: Any = None, *, panel: str | None = None) -> Any:
        """Draws the figure on matplotlib's axes, or on new ones, and returns them for you to restyle.

        For a figure of several panels, `ax` is a list of axes, unless `panel` chooses one.
        """
        return plot(self.data, self._about, ax, panel)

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


def values_of(column: str, cells: list[str]) -> list[Any]:
    """Reads one column of a figure's numbers. A series may be called None or 2, and that must stay text."""
    if column == "front" and set(cells) <= {"true", "false"}:
        return [cell == "true" for cell in cells]
    if column in ("series", "panel") or not all(is_number(cell) for cell in cells if cell):
        return [re.sub(r"^'(?=[=+@\t\r-])", "", cell) for cell in cells]  # The ' is there for spreadsheets.
    return [int(cell) if cell.lstrip("-").isdigit() else float(cell or "nan") for cell in cells]


def figures_in(folder: Path) -> dict[str, Figure]:
    """Reads the figures that the latest report shows, by name."""
    index = json.loads((folder / "index.json").read_bytes())
    figures = {}
    for name in index["shown"] or []:
        content = {ending: (folder / (name + ending)).read_bytes() for ending in FIGURE_ENDINGS}
        about = index.get("about", {}).get(name, {})
        figures[name] = Figure(name, content, (folder / f"{name}.csv").read_bytes() if about else b"", about)
    return figures


def figure_with(call: Callable[..., str], name: str, keys: dict[str, Any]) -> Figure:
    """Draws a figure with some keys of its own. `call` runs a command on the results folder, which stays as it is."""
    text = spec_text({key: value for key, value in keys.items() if value is not None}, Inputs())
    with tempfile.TemporaryDirectory() as folder:
        files = {ending: Path(folder, "figure" + ending) for ending in (*FIGURE_ENDINGS, ".csv", ".json")}
        call("figure", *flags(keys=text, output=list(files.values())), "--", name)
        content = {ending: file.read_bytes() for ending, file in files.items()}
    numbers, about = content.pop(".csv"), json.loads(content.pop(".json"))
    return Figure(name or "figure", content, numbers, about)
