"""Every compiled function, method and attribute is read from the stubs, so none is forgotten."""

import ast
import ctypes
import importlib
import sys
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import jordan_fast

PACKAGE = Path(jordan_fast.__file__).parent

# Whatever the stubs have that is not named here is spoilt, and must be reached by the battery.
# A name covers all that lies under it.
NOT_DATA = {
    "runtime": "stops jobs",
    "flint_layout": "reports how python-flint is reached",
    "floats": "picks a vector instruction set",
    "packed_ring.bit_path": "picks a vector instruction set",
    "packed_ring.bit_paths": "picks a vector instruction set",
    "packed_ring.use_bit_path": "picks a vector instruction set",
    "packed_ring.has_tiles": "picks a vector instruction set",
    "weights": "counts bytes for the memory gate",
    "precision": "calls a Python function",
    "sparse_lu.SparseLU.limit": "sets a budget",
    "word_ring.prime_ring": "makes a ring",
    "rows.Rows": "is bare memory, which the faults themselves write to",
}
# The engine never calls these from Python. That is checked: the battery must not reach them.
OUTSIDE_THE_ENGINE = {
    "conversion.copy_fractions": "copies a proved matrix for the user",
    "conversion.exchange": "hands a proved matrix to the user",
    "lu.IncrementalLU": "is there for the tests of the kernels that use it",
    "packed_matrix.PackedMatrix.__getitem__": "is there for the tests, which read entries",
    "products.Multiplier.times": "is there for the tests of the kernels that use it",
}
# The attributes of these classes say what shape or ring an object was made with.
CONTAINERS = {"Columns", "Entries", "FloatRing", "Multiplier", "PackedMatrix", "PackedRing"}
# These write to an argument, counted from 0, and also return something. Every other kernel that
# returns None writes to its first argument, or to the object whose method it is.
WRITERS = {
    "a_steps.PartialForm.adopt": 0,
    "chains.ChainEvaluator.advance": 0,
    "conversion.copy_block": 0,
    "conversion.exchange": 0,
    "packed_products.gauss_jordan": 0,
}
# These return a view. To spoil it in place could change the input, so a copy is spoilt instead.
VIEWS = {"packed_matrix.PackedMatrix.rows"}
# What these write cannot be reached from outside. So they are fed a wrong argument instead.
MISFED = {
    "sparse_lu.SparseLU.extend": 1,
    "sparse_lu.SparseLU.retire_rows": 1,
    "sparse_steps.Multiples.insert_all": 2,
}


class Kernel(NamedTuple):
    name: str  # such as "a_steps.PartialForm.charpoly"
    is_attribute: bool
    returns: bool

    def is_among(self, names):
        return any(f"{self.name}.".startswith(f"{name}.") for name in names)

    @property
    def written(self):
        """Return the position of the argument that it writes to, or None."""
        return WRITERS.get(self.name, None if self.returns or self.name in MISFED else 0)


def all_kernels():
    kernels = []
    for stub in sorted((PACKAGE / "_kernels").glob("*.pyi")):
        for node in ast.parse(stub.read_text()).body:
            if isinstance(node, ast.ClassDef):
                prefix = f"{stub.stem}.{node.name}"
                kernels += filter(None, (_kernel(prefix, member) for member in node.body))
            elif isinstance(node, ast.FunctionDef):
                kernels.append(_kernel(stub.stem, node))
    return [kernel for kernel in kernels if not kernel.is_among(NOT_DATA)]


def _kernel(prefix, node):
    if isinstance(node, ast.FunctionDef) and node.name != "__init__":
        returns = ast.unparse(node.returns) != "None"
        return Kernel(f"{prefix}.{node.name}", _is_property(node), returns)
    if isinstance(node, ast.AnnAssign) and prefix.split(".")[-1] not in CONTAINERS:
        return Kernel(f"{prefix}.{node.target.id}", True, True)
    return None


def _is_property(node):
    return any(ast.unparse(decorator) == "property" for decorator in node.decorator_list)


@contextmanager
def wrapped(kernel, wrapper):
    """Send each use of a kernel through `wrapper(honest, *arguments, **keywords)`."""
    places = [(owner, name, vars(owner)[name]) for owner, name in _places(kernel)]
    assert places, f"{kernel.name} is in a stub, but is not compiled"
    try:
        for owner, name, original in places:
            _set(owner, name, _replacement(kernel, original, wrapper))
        yield
    finally:
        for place in places:
            _set(*place)


def _replacement(kernel, original, wrapper):
    honest = original.__get__ if kernel.is_attribute else original

    def replacement(*arguments, **keywords):
        return wrapper(honest, *arguments, **keywords)

    return property(replacement) if kernel.is_attribute else replacement


def _places(kernel):
    """Return each class or module that holds a kernel, with the name that it has there."""
    module, first, *method = kernel.name.split(".")
    value = getattr(importlib.import_module(f"jordan_fast._kernels.{module}"), first)
    if method:
        classes = [value]
        for parent in classes:
            classes += parent.__subclasses__()
        return [(owner, *method) for owner in classes if method[0] in vars(owner)]
    modules = [m for name, m in list(sys.modules.items()) if name.startswith("jordan_fast")]
    return [(m, name) for m in modules for name, held in vars(m).items() if held is value]


_FLAGS_OFFSET = 21 * ctypes.sizeof(ctypes.c_void_p)  # of tp_flags in CPython's type object
_IMMUTABLE = 1 << 8


def _set(owner, name, value):
    """Set an attribute, even of a compiled class, which CPython marks as immutable."""
    if not isinstance(owner, type):
        setattr(owner, name, value)
        return
    flags = ctypes.c_ulong.from_address(id(owner) + _FLAGS_OFFSET)
    assert flags.value == owner.__flags__
    was_immutable = flags.value & _IMMUTABLE
    flags.value &= ~_IMMUTABLE
    try:
        setattr(owner, name, value)
    finally:
        flags.value |= was_immutable
