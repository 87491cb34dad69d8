"""Carries a note from a served function to the Python that has started the sweep.

The command keeps a program's stderr to itself unless a run fails. So the caller names a file in a variable, which the
workers inherit, and shows its lines when the command has ended.
"""

import contextlib
import os
import sys
from pathlib import Path

NOTES_VARIABLE = "RTSWEEP_NOTES_FILE"


def leave_note(text: str) -> None:
    print(f"note: {text}", file=sys.stderr)
    if path := os.environ.get(NOTES_VARIABLE):
        # A job on a cluster may inherit the variable, long after the folder of the file has gone.
        with contextlib.suppress(OSError), open(path, "a", encoding="utf-8") as file:
            file.write(f"note: {text}\n")


def notes_in(path: Path) -> list[str]:
    return path.read_text(encoding="utf-8", errors="replace").splitlines() if path.exists() else []
