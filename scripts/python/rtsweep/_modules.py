"""What a worker will import, and whether that is the user's own code."""

import ast
import functools
import hashlib
import importlib.machinery
import site
import sys
import sysconfig
from pathlib import Path
from typing import Any


def is_importable(value: Any) -> bool:
    """Tells whether another process can find a function or a class by its module and its name."""
    module = getattr(value, "__module__", None)
    if module == "__main__" or module not in sys.modules:
        return False
    found: Any = sys.modules[module]
    for name in getattr(value, "__qualname__", "").split("."):
        found = getattr(found, name, None)
    return found is value


@functools.cache
def library_folders() -> list[Path]:
    folders = [sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages()]
    return [Path(folder).resolve() for folder in folders]


def is_in_a_library(path: Path) -> bool:
    return "site-packages" in path.parts or any(path.resolve().is_relative_to(folder) for folder in library_folders())


def own_files(module: str) -> list[Path]:
    """Returns the source files of a top-level module or package. An installed library has none that count."""
    if module in sys.stdlib_module_names or module in ("rtsweep", "__main__"):
        return []
    # The other finders serve the packages that are installed for editing.
    found = (finder.find_spec(module, None) for finder in sys.meta_path if hasattr(finder, "find_spec"))
    spec: importlib.machinery.ModuleSpec | None = next(filter(None, found), None)
    if spec is None:
        return []
    files = []
    for location in spec.submodule_search_locations or [spec.origin or ""]:
        path = Path(location).resolve()
        if is_in_a_library(path):
            continue
        if spec.submodule_search_locations:
            # Jupyter keeps old copies in hidden folders.
            files += sorted(file for file in path.rglob("*.py") if not file.parent.name.startswith("."))
        elif path.suffix == ".py":
            files.append(path)
    return files


def digest_of_module(module: str) -> tuple[str, set[str]]:
    """Returns a hash of the code of one of the user's modules, and what that imports. For a library, the hash is ""."""
    files = own_files(module)
    digest = hashlib.sha256()
    imported = set()
    for file in files:
        try:
            tree = ast.parse(file.read_bytes())
        except (SyntaxError, ValueError):
            continue  # Nothing can import this file.
        digest.update(ast.dump(tree).encode())
        for node in ast.walk(tree):
            if isinstance(node, ast.Import):
                imported |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
                imported.add(node.module)
    return digest.hexdigest() if files else "", imported
