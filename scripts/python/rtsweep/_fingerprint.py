"""A hash of what a function computes, which is the same after a restart of the kernel.

    scale = 2
    def helper(x): return x * scale
    def model(load=0.5): return numpy.sqrt(helper(load))

The fingerprint of `model` covers its code and its default, the code of `helper`, the value of `scale`, and the name
of numpy. A module of the user's own counts with all its code.

A hash of the pickle would not do. A pickle has the names of the cells, line numbers, the order of each set, and a
record of which equal objects are one and the same. All of those change while the function stays as it is.
"""

import copyreg
import dis
import hashlib
import sys
import types
from typing import Any, TypeVar

import cloudpickle

from rtsweep._modules import digest_of_module, is_importable
from rtsweep._pickling import CachedFunction
from rtsweep._source import outer_values

# These members of a class say where it was written, or are caches, or may hold an address.
PASSED_OVER = {
    "__dict__", "__weakref__", "__doc__", "__module__", "__firstlineno__", "__slotnames__", "_abc_impl",
    "__annotations_cache__",
}  # fmt: skip
PICKLE_PROTOCOL = 4


class Fingerprint:
    def __init__(self) -> None:
        # The hash of each of the user's own modules that was met, by its name.
        self.own_modules: dict[str, str] = {}
        self.seen_modules: set[str] = set()
        # By id, the hash of each object that was met. Holding the object keeps its id from being used again.
        self.known: dict[int, tuple[object, str]] = {}
        self.depth = 0

    def of(self, value: object) -> str:
        """Returns the fingerprint, in hexadecimal digits."""
        return self.text_of([self.text_of(value), sorted(self.own_modules.items())])

    def text_of(self, value: Any) -> str:
        if value is None or type(value) in (bool, float, complex, str):
            return ascii(value)
        if type(value) is int:
            return hex(value)  # repr refuses very long numbers.
        if type(value) in (bytes, bytearray):
            return hashlib.sha256(value).hexdigest()
        if id(value) not in self.known:
            # An object that refers back to itself, as a recursive function does, finds this stand-in.
            self.known[id(value)] = (value, f"cycle {self.depth}")
            self.depth += 1
            parts = ",".join(map(self.text_of, self.parts_of(value)))
            self.depth -= 1
            self.known[id(value)] = (value, hashlib.sha256(parts.encode()).hexdigest())
        return self.known[id(value)][1]

    def parts_of(self, value: Any) -> list[Any]:
        """Takes an object apart into simpler ones."""
        kind = type(value)
        if kind in (list, tuple):
            return [kind.__name__, *value]
        if kind in (dict, types.MappingProxyType):
            return ["dict", *value.keys(), *value.values()]
        if isinstance(value, set | frozenset):
            return [kind, *sorted(map(self.text_of, value)), getattr(value, "__dict__", None)]
        if isinstance(value, types.ModuleType):
            return ["module", self.meet_module(value.__name__)]
        if isinstance(value, types.CodeType):
            return self.parts_of_code(value)
        if isinstance(value, type | types.FunctionType | CachedFunction) and is_importable(value):
            return ["import", self.meet_module(value.__module__), getattr(value, "__qualname__", "")]
        if isinstance(value, CachedFunction):
            return ["cached", value.__wrapped__]
        if isinstance(value, types.FunctionType):
            return parts_of_function(value)
        if isinstance(value, type):
            return parts_of_class(value)
        if isinstance(value, TypeVar):
            return ["TypeVar", value.__name__]  # cloudpickle would give it a random id.
        if is_global_generator(value):
            return ["global generator", kind]
        return parts_as_pickled(value)

    def parts_of_code(self, code: types.CodeType) -> list[Any]:
        for instruction in dis.get_instructions(code):
            if instruction.opname == "IMPORT_NAME":
                self.meet_module(instruction.argval)
        arguments = (code.co_argcount, code.co_posonlyargcount, code.co_kwonlyargcount, code.co_flags)
        names = (code.co_names, code.co_varnames, code.co_freevars, code.co_cellvars)
        return [code.co_code, code.co_consts, getattr(code, "co_exceptiontable", b""), arguments, names]

    def meet_module(self, name: str) -> str:
        """Records the code of a module, if it is the user's own, and of those that it imports. It returns the name."""
        package = name.partition(".")[0]
        if package and package not in self.seen_modules:
            self.seen_modules.add(package)
            digest, imported = digest_of_module(package)
            if digest:
                self.own_modules[package] = digest
            for other in imported:
                self.meet_module(other)
        return name


def parts_of_function(function: types.FunctionType) -> list[Any]:
    return [function.__code__, function.__defaults__, function.__kwdefaults__, outer_values(function), vars(function)]


def parts_of_class(kind: type) -> list[Any]:
    members = {name: member for name, member in vars(kind).items() if name not in PASSED_OVER}
    return ["class", kind.__name__, kind.__bases__, members]


def is_global_generator(value: Any) -> bool:
    """Recognises the generators that each process seeds anew. random.gauss and SciPy's distributions refer to them."""
    homes = {"random": "_inst", "numpy.random.mtrand": "_rand"}
    return any(getattr(sys.modules.get(module), name, None) is value for module, name in homes.items())


def parts_as_pickled(value: Any) -> list[Any]:
    """Takes any other object apart as pickle does: into what builds it, and the arguments and the state for that."""
    reduce = cloudpickle.Pickler.dispatch_table.get(type(value)) or copyreg.dispatch_table.get(type(value))
    parts = reduce(value) if reduce else value.__reduce_ex__(PICKLE_PROTOCOL)
    if isinstance(parts, str):
        return ["global", type(value), getattr(value, "__module__", None), parts]
    # The items of a list or a dict come as iterators.
    return [*parts[:3], *(None if items is None else list(items) for items in parts[3:5])]
