"""Says which run a row of a frame stands for."""

import json
import math
import shlex
from typing import Any

from rtsweep._command import BadInput


def choice_of(row: Any, manifest: dict[str, Any]) -> dict[str, Any]:
    """Returns the study, the rep and the values that single out the run of a row.

    The row is a pandas Series, a named tuple or a dict, out of `runs()`, `paired()`, `failures()` or `worst()`.
    """
    cells = row._asdict() if hasattr(row, "_asdict") else row
    if not hasattr(cells, "keys") or hasattr(cells, "columns") or not {"study", "rep"} <= set(cells.keys()):
        raise BadInput("a run is given by one row with a study and a rep, such as results.worst().iloc[0]")
    choice = {"study": cells["study"], "rep": int(cells["rep"])}
    if set(cells.keys()) >= {"value", "point", "command"}:
        return choice | settings_in(cells["command"])
    return choice | {name: value_of(cells[name]) for name in varied_in(manifest, cells["study"]) if name in cells}


def settings_in(command_line: str) -> dict[str, str]:
    """Returns the values in a command line that replays a run. A row of `worst()` has them in no other form."""
    words = shlex.split(command_line)
    settings = [setting for flag, setting in zip(words, words[1:], strict=False) if flag == "--set"]
    return {name: unquoted(text) for name, _, text in (setting.partition("=") for setting in settings)}


def unquoted(text: str) -> str:
    return str(json.loads(text)) if text.startswith('"') and text.endswith('"') and "," in text else text


def varied_in(manifest: dict[str, Any], study_name: str) -> list[str]:
    study: Any = next((study for study in manifest["studies"] if study["name"] == study_name), {})
    return [name for together in study.get("varied") or [] for name in together] + (study.get("sampled") or [])


def value_of(cell: Any) -> Any:
    """Returns a cell with all its digits, and with None for the NaN that pandas has for a null."""
    cell = cell.item() if hasattr(cell, "item") else cell
    return None if isinstance(cell, float) and math.isnan(cell) else cell
