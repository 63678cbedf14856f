"""How kernels are compiled, and where the machine code is kept.

numba loads with the first `kernel`. A module of `inner` functions alone is plain Python, which the window may import.
"""

import hashlib
import os
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from threading import Lock
from types import ModuleType
from typing import Any, TypeVar, cast

from platformdirs import user_cache_path

from osvgui.model import constants

Function = TypeVar("Function", bound=Callable[..., Any])

# No fast-math: with it, code fresh from the compiler and code from the cache round differently, and plans with them.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}

_unregistered: list[tuple[Callable[..., Any], dict[str, bool]]] = []
_registering = Lock()


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, and is cached in the user's cache folder."""
    import numba

    from osvgui.numerics.kernel_cache import KernelCache

    _register_waiting()
    compiled: Any = numba.njit(**_OPTIONS)(function)
    if compiled is not function:  # as it is under NUMBA_DISABLE_JIT
        root = Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("osvgui", appauthor=False) / "kernels")
        # A kernel holds a copy of all that it calls. A folder named for all of that cannot go stale.
        compiled._cache = KernelCache(function, root, _fingerprint(function.__module__))
    return cast(Function, compiled)


def inner(function: Function) -> Function:
    """Compile a function that only kernels call; called from Python, it runs as plain Python.

    It is compiled without numba's memory management, so it cannot allocate, and counts no references.
    """
    return _registered(function)


def inlined(function: Function) -> Function:
    """As `inner`, and always merged into its caller: a loop that holds a call cannot be vectorised."""
    return _registered(function, forceinline=True)


def merged(function: Function) -> Function:
    """For a step of a larger function, with one caller: its text is put in the caller's before either is compiled.

    An `inner` is compiled on its own with all that it calls, and so is its caller; nested steps would pay many times.
    """
    import numba

    return cast(Function, numba.njit(inline="always", **_OPTIONS)(function))


def _registered(function: Function, **options: bool) -> Function:
    function.__dict__["compiled"] = True
    _unregistered.append((function, options))
    if "numba.extending" in sys.modules:
        _register_waiting()
    return function


def _register_waiting() -> None:
    from osvgui.numerics.registration import register

    with _registering:
        while _unregistered:
            function, options = _unregistered.pop()
            register(function, {"_nrt": False, **_OPTIONS, **options})


@cache
def _fingerprint(module_name: str) -> str:
    module = sys.modules[module_name]
    digest = hashlib.sha256()
    for path in (module.__file__, constants.__file__, __file__):
        digest.update(Path(str(path)).read_bytes())
    compiled = (value for value in vars(module).values() if hasattr(value, "py_func") or hasattr(value, "compiled"))
    modules = {value.__name__ for value in vars(module).values() if isinstance(value, ModuleType)}
    for name in sorted((modules | {value.__module__ for value in compiled}) - {module_name}):
        if name.startswith("osvgui."):  # a bundle has no source for other packages
            digest.update(_fingerprint(name).encode())
    return digest.hexdigest()[:16]
