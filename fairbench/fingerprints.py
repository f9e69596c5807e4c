"""Hashes of data, code and libraries: all that a cell's result depends on."""

import ast
import contextlib
import functools
import hashlib
import importlib.metadata
import platform
import re
import sys
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from fairbench.core.data import Data

LIBRARIES = ("numba", "numpy", "pandas", "scikit-learn", "scipy")


def digest(*parts: object) -> str:
    """A short hash of the parts' text."""
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:32]


def data_fingerprint(data: Data, generated: bool) -> str:
    """A hash of the rows, whatever their columns are called.

    Generated rows count in single precision, as their last bits differ between processors.
    """
    hasher = hashlib.sha256()
    for rows in filter(None, (data.rows, data.test_rows)):
        numbers = [rows.covariates, rows.reward, rows.fair_outcome, rows.propensity]
        for array in (rows.group, rows.action, *numbers):
            if array is not None:
                hasher.update(np.ascontiguousarray(array, "<f4" if generated else "<f8").data)
    return hasher.hexdigest()[:16]


def versions(distributions: Iterable[str]) -> dict[str, str]:
    """The version of each of these that is installed."""
    found = {}
    for name in sorted(set(distributions)):
        with contextlib.suppress(importlib.metadata.PackageNotFoundError):
            found[name] = importlib.metadata.version(name)
    return found


def requirements(distribution: str) -> list[str]:
    """The names of the libraries that a distribution asks for, extras included."""
    lines = importlib.metadata.requires(distribution) or []
    return [re.split(r"[^\w.-]", line, maxsplit=1)[0] for line in lines]


@functools.cache
def environment() -> str:
    """A hash of the host's code and of the versions of Python and the numerical libraries."""
    return digest(code_fingerprint("fairbench"), platform.python_version(), versions(LIBRARIES))


def code_fingerprint(module: str) -> str:
    """A hash of a module's whole package or, for a lone file, of it and the helpers beside it."""
    top = sys.modules[module.partition(".")[0]]
    if folders := getattr(top, "__path__", None):
        files = [file for folder in folders for file in _package_files(Path(folder))]
    else:
        files = with_helpers(Path(file)) if (file := getattr(top, "__file__", None)) else []
    return digest([hashlib.sha256(file.read_bytes()).hexdigest() for file in files])


def _package_files(folder: Path) -> list[Path]:
    files = (file for file in folder.rglob("*") if "__pycache__" not in file.parts)
    return sorted(file for file in files if file.is_file() and not file.name.startswith("."))


def with_helpers(start: Path) -> list[Path]:
    """A file, then the modules and packages beside it that it imports, directly or not."""
    files = [start]
    for file in files:
        if file.suffix != ".py" or file.parent != start.parent:
            continue
        for node in ast.walk(ast.parse(file.read_bytes())):
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
            if isinstance(node, ast.ImportFrom) and node.module:
                names.append(node.module)
            for name in (each.partition(".")[0] for each in names):
                lone, package = start.with_name(f"{name}.py"), start.with_name(name)
                beside = [lone] if lone.is_file() else sorted(package.rglob("*.py"))
                files += sorted(set(beside) - set(files))
    return files
