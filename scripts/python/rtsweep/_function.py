"""Makes a program of a function that no file holds, such as one from a notebook's cell.

The function is pickled by value, with all that it refers to. Two files then stand for it:

    queue-5f2a9c.pickle    the function and how to serve it
    queue-5f2a9c.py        sets sys.path, loads the pickle and serves; each worker is a process that runs this

The program's version is the function's fingerprint. A results folder takes the runs of only one version, so it never
mixes those of an edited function with the old ones.
"""

import hashlib
import os
import pickle
import re
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from rtsweep._command import BadInput
from rtsweep._serve import declare_params, hints_of, name_of, serve_with_hints

LAUNCHER = """\
# This serves a pickled Python function to the sweep command.
import sys

sys.path[:] = {path}
from rtsweep._function import serve_pickle

serve_pickle(__file__.removesuffix(".py") + ".pickle")
"""
# Any JSON parser reads a version of 12 hexadecimal digits exactly.
VERSION_DIGITS = 12


class Function:
    """A function as a `program`, with the options of `serve`. Without options, the function itself will do.

    It keeps the function as it is now, with the globals and the closure that it refers to.
    """

    def __init__(
        self,
        function: Callable[..., object],
        *,
        name: str = "",
        metrics: Sequence[str] = (),
        volatile: Sequence[str] = (),
        seed_bits: int | None = None,
    ) -> None:
        # These imports are slow, and a worker needs neither.
        from rtsweep._fingerprint import Fingerprint
        from rtsweep._pickling import pickled

        self.name = name or name_of(function)
        # Annotations may be strings, whose names only the function's own globals can resolve.
        hints = hints_of(function)
        params = declare_params(function, hints)  # This reports a bad signature here, and not from within a worker.
        self._whole_defaults = {
            param["name"]: param["default"] for param in params if param["type"] == "int" and param["name"] not in hints
        }
        options = {"name": self.name, "metrics": metrics, "volatile": volatile, "seed_bits": seed_bits}
        fingerprint = Fingerprint()
        try:
            content, sources = pickled((function, hints))
            self.version = int(fingerprint.of((function, hints, options))[:VERSION_DIGITS], 16)
        except (pickle.PicklingError, TypeError, ValueError, RuntimeError) as error:
            advice = "make such a thing inside the function"
            raise BadInput(f"{self.name} refers to something that cannot go to a worker ({error}); {advice}") from error
        self._pickle = pickle.dumps((content, options | {"version": self.version}, sources, fingerprint.own_modules))
        self._launcher = LAUNCHER.format(path=ascii([os.path.abspath(entry) for entry in sys.path]))

    def __repr__(self) -> str:
        return f"<rtsweep.Function {self.name}, version {self.version}>"

    def with_advice(self, message: str) -> str:
        """Says what to write where a type that was taken from a value does not fit another value."""

        def on_fraction(found: re.Match[str]) -> str:
            name = found[1]
            if name not in self._whole_defaults:
                return found[0]
            default = self._whole_defaults[name]
            return (
                f"{name} is {found[2]}, but its default makes it a whole number; "
                f"in {self.name}, write {name}={default}.0 or {name}: float = {default}"
            )

        message = re.sub(r"(\w+) is (\S+); it must be a whole number below 2\^53", on_fraction, message)
        advice = r"\g<0>; if it is a number, return float(...) for \1 in every run"
        return re.sub(r"has a value of (\w+) that is not true or false", advice, message)

    def install(self, folder: Path) -> list[str]:
        """Writes the program's files into a folder, and returns the command that starts it."""
        digest = hashlib.sha256(self._launcher.encode() + self._pickle).hexdigest()[:16]
        stem = "".join(letter for letter in self.name if letter.isalnum() or letter == "_")[:40] + "-" + digest
        launcher = folder.absolute() / f"{stem}.py"
        if not launcher.exists():  # A job may be reading the files of an earlier call.
            folder.mkdir(parents=True, exist_ok=True)
            launcher.with_suffix(".pickle").write_bytes(self._pickle)
            launcher.write_text(self._launcher)
        return [sys.executable, str(launcher)]


def serve_pickle(path: str) -> None:
    """The life of a worker."""
    import linecache

    from rtsweep._modules import digest_of_module
    from rtsweep._serve import take_stdout

    answers = take_stdout()  # Loading the function imports modules, and those may print.
    content, options, sources, own_modules = pickle.loads(Path(path).read_bytes())
    for module, digest in own_modules.items():
        if digest_of_module(module)[0] != digest:
            sys.exit(f"the module {module} was edited after {options['name']} was given as the program")
    for filename, lines in sources.items():
        linecache.cache[filename] = (0, None, lines, filename)  # A traceback then shows the lines of a cell.
    function, hints = pickle.loads(content)
    serve_with_hints(function, hints, answers, **options, finds_bools=True)
