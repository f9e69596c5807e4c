"""Compilation of the kernels."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

F = TypeVar("F", bound=Callable[..., Any])


def kernel(signature: str | None = None, **options: Any) -> Callable[[F], F]:
    """Compile with numba, on import if there is a signature, and keep the result on disk."""

    def compile_function(function: F) -> F:
        settings = {"error_model": "numpy", "nogil": True, **options}
        try:
            return cast(F, numba.njit(signature, cache=True, **settings)(function))
        except (RuntimeError, OSError):  # no folder to cache in, or a full disk
            return cast(F, numba.njit(signature, **settings)(function))

    return compile_function
