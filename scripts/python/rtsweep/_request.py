"""A call of the command that gives it a spec, or values of parameters."""

import copy
import json
import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from rtsweep._arguments import PathLike, flags, settings, spec_text
from rtsweep._command import BadInput, Listener, call
from rtsweep._inputs import Inputs
from rtsweep._keys import Spec, prepared, table_files
from rtsweep._model import Model
from rtsweep._own_values import with_own_values
from rtsweep._points import names_in_table

# A place in a spec starts a message, or is a second place within it.
PLACE_IN_SPEC = re.compile(r"(?m)(^note: |^warning: |^| \(| at )spec:(\d+)(?=[:;)])")


class Request:
    """A spec with its overrides and its model. It can be sent many times, and from any working directory."""

    def __init__(
        self,
        spec: Spec | None,
        params: Mapping[str, Any] | None = None,
        *,
        reps: int | None = None,
        seed: int | None = None,
        model: Model | None = None,
    ) -> None:
        self.cwd = Path.cwd()
        self.inputs = Inputs()
        self.model = model or Model()
        # These say what was left out of a table of points.
        self.notes: list[str] = []
        self.stdin = spec_text(prepared(spec, self.model, self.notes), self.inputs) if isinstance(spec, Mapping) else ""
        self.flags = [*flags(reps=reps, seed=seed), *settings(params or {}, self.inputs), *self.model.flags]
        if self.inputs.files and not self.model.is_built_in:
            raise BadInput("only the built-in simulator takes a script or a frame; save it, and give the file's name")
        if self.inputs.files and isinstance(spec, Mapping):
            for table in table_files(spec):
                self.inputs.texts |= names_in_table(self.cwd / table)
        # source is the command's argument for the spec.
        self.source = "-" if isinstance(spec, Mapping) else self.source_of(os.fspath(spec or ""))

    def without_flags(self) -> "Request":
        """Returns a request that has the same files and working directory, but sets nothing."""
        bare = copy.copy(self)
        bare.flags = []
        return bare

    def source_of(self, name: str) -> str:
        if name.startswith("-") and name != "-":
            name = os.path.join(".", name)
        if not self.inputs.files or not os.path.exists(name):
            return name
        # A built-in spec wins over a folder of the same name.
        return name if os.path.isdir(name) and name in built_in_specs() else self.path(name)

    def path(self, path: PathLike) -> str:
        """Returns a user's path in a form that holds where the command is started."""
        return str(self.cwd / path) if self.inputs.files else os.fspath(path)

    def name(self) -> str:
        """Returns the name of the sweep."""
        if self.stdin:
            return str(json.loads(self.stdin).get("name", "spec")).strip()
        return str(json.loads(self.send("plan", self.source, "--json", listener=Listener(quiet=True)))["name"])

    def output_flags(self, out: PathLike | None) -> list[str]:
        """Returns the flag for the results folder. It is left out where the command's default is right."""
        goes_on_in_source = os.path.isabs(self.source) and os.path.isdir(self.source)
        if not out and self.inputs.files and not goes_on_in_source:
            out = Path("results", self.name())
        return flags(output=self.path(out) if out else None)

    def send(self, command: str, *args: str, last: Sequence[str] = (), listener: Listener | None = None) -> str:
        """Runs a command with these arguments, the request's flags and then `last`. It returns the stdout."""
        listener = listener or Listener()
        for note in self.notes:
            listener.hear(note)
        with self.inputs.stage(self.cwd) as cwd:
            return call([command, *args, *self.flags, *last], self.stdin, listener, cwd, self.with_own_places)

    def with_own_places(self, message: str) -> str:
        """Makes a message point to what the user wrote, and not to the text that was made of it."""
        if self.stdin:
            message = PLACE_IN_SPEC.sub(self.place_in_dict, message)
        for file in self.inputs.files.values():
            message = file.with_own_places(message)
        if self.model.function:
            message = self.model.function.with_advice(message)
        return with_own_values(message, self.inputs, self.model)

    def place_in_dict(self, found: re.Match[str]) -> str:
        """Turns spec:5 into spec["params"]["cores"]. The JSON has a key on each line, indented by its depth."""
        keys: dict[int, str] = {}
        for line in self.stdin.split("\n")[: int(found[2])]:
            depth = len(line) - len(line.lstrip())
            if line.strip() in ("}", "},"):
                continue
            before = keys.get(depth, "")
            keys = {outer: key for outer, key in keys.items() if outer < depth}
            if depth and line.strip() in ("{", "{}", "{},"):  # This starts an item of a list, such as one point.
                keys[depth] = str(int(before) + 1 if before.isdigit() else 0)
            if key := re.match(r' *("(?:[^"\\]|\\.)*"): ', line):
                keys[depth] = json.dumps(json.loads(key[1]), ensure_ascii=False)
        return found[1] + "spec" + "".join(f"[{key}]" for key in keys.values())


def built_in_specs() -> list[str]:
    found = re.search(r"a built-in name: (.*)\.", call(["run", "--help"]))
    return found[1].split(", ") if found else []
