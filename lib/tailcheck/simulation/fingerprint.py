"""A key that changes whenever a simulation's parameters or code do."""

import hashlib
import io
import pickle
import sys
import sysconfig
import types
from dataclasses import fields, is_dataclass
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

_NUMERICAL = ("numpy", "scipy", "numba", "pandas", "statsmodels", "arch")
_INSTALLED = tuple(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib"))


@cache
def source_digest(package: str) -> str:
    """A hash of a top-level package's source, read once a process, as the code itself is."""
    file = Path(sys.modules[package].__file__ or "")
    digest = hashlib.sha256()
    for path in sorted(file.parent.rglob("*.py")) if file.stem == "__init__" else [file]:
        digest.update(path.relative_to(file.parent).as_posix().encode() + path.read_bytes())
    return digest.hexdigest()


def _names(code: types.CodeType) -> list[str]:
    inner = (_names(each) for each in code.co_consts if isinstance(each, types.CodeType))
    return sorted({*code.co_names, *(name for names in inner for name in names)})


class _Describer(pickle.Pickler):
    """Pickles a description that is the same in every process; it is never loaded again."""

    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file, protocol=5)
        self.fast = True  # no memo, so equal objects give equal bytes whether shared or not
        self.packages = {"tailcheck"}
        self._seen: set[int] = set()

    def persistent_id(self, obj: Any) -> Any:
        return sorted(map(repr, obj)) if isinstance(obj, set | frozenset) else None

    def reducer_override(self, obj: Any) -> Any:
        module = obj.__name__ if isinstance(obj, types.ModuleType) else None
        package = str(module or getattr(obj, "__module__", "")).partition(".")[0]
        file = getattr(sys.modules.get(package), "__file__", None)
        if file and package != "__main__" and not file.startswith(_INSTALLED):
            self.packages.add(package)
        if module:
            return tuple, ([module],)
        local = package == "__main__" or "<" in str(getattr(obj, "__qualname__", ""))
        # Numba stamps each process's copy of a function, and an instance may have cached things.
        if type(obj).__module__.startswith("numba.") and hasattr(obj, "py_func"):
            return tuple, ([obj.py_func if local else (obj.__module__, obj.__qualname__)],)
        if is_dataclass(obj) and not isinstance(obj, type):
            return tuple, ([type(obj), *(getattr(obj, field.name) for field in fields(obj))],)
        if isinstance(obj, types.CodeType):
            return tuple, ([obj.co_code, obj.co_consts, obj.co_names],)
        if not local or not isinstance(obj, types.FunctionType | type):
            return NotImplemented
        if id(obj) in self._seen:
            return tuple, ([obj.__qualname__],)
        self._seen.add(id(obj))
        if isinstance(obj, type):
            plain = (types.FunctionType, int, float, str, tuple)
            members = {name: each for name, each in vars(obj).items() if isinstance(each, plain)}
            return tuple, ([obj.__qualname__, obj.__bases__, members],)
        # A function from a notebook has no source file: describe its code and all it refers to.
        used = {name: obj.__globals__.get(name) for name in _names(obj.__code__)}
        cells = [cell.cell_contents for cell in obj.__closure__ or ()]
        return tuple, ([obj.__code__, obj.__defaults__, obj.__kwdefaults__, cells, used],)


def fingerprint(*parts: Any) -> str:
    """A hash of ``parts``, of the source behind them, and of the numerical libraries' versions.

    The source is tailcheck's, and that of every package in development that ``parts`` refer to.
    """
    file = io.BytesIO()
    describer = _Describer(file)
    describer.dump(parts)
    code = [source_digest(package) for package in sorted(describer.packages)]
    return hashlib.sha256(file.getvalue() + repr([code, _versions()]).encode()).hexdigest()[:32]


@cache
def _versions() -> list[str]:
    return [metadata.version(name) for name in _NUMERICAL]
