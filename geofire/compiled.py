"""The decorator for Numba kernels, which are cached on disk and release the GIL."""

import hashlib
import logging
import os
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import config, event, types
from platformdirs import user_cache_path

Function = TypeVar("Function", bound=Callable[..., Any])

_log = logging.getLogger("geofire")


def kernel(function: Function) -> Function:
    """Compile `function`. It may call any other kernel, and must allocate nothing."""
    return _compiled(function, inline=True)


def kernel_apart(function: Function) -> Function:
    """A kernel too large to copy into each of its callers."""
    return _compiled(function, inline=False)


def _compiled(function: Function, *, inline: bool) -> Function:
    # Counting references to arrays would take most of the time in the inner loops.
    compile_with: dict[str, Any] = {
        "nogil": True,
        "error_model": "numpy",
        "forceinline": inline,
        "_nrt": False,
    }
    compile_with["fastmath"] = {"contract", "arcp"}  # Infinity and NaN keep their meaning.
    outer_cache = config.CACHE_DIR  # type: ignore[attr-defined]
    config.CACHE_DIR = _cache_folder()  # type: ignore[attr-defined]
    compiled: Any
    try:
        compiled = numba.njit(cache=True, **compile_with)(function)
    except RuntimeError:  # No folder is writable, so every run compiles.
        compiled = numba.njit(**compile_with)(function)
    finally:
        config.CACHE_DIR = outer_cache  # type: ignore[attr-defined]
    if template_for := getattr(compiled, "get_call_template", None):
        # Numba would compile a kernel again for each constant that another passes to it.
        compiled.get_call_template = lambda args, kws: template_for(
            tuple(map(types.unliteral, args)), kws
        )
    return cast(Function, compiled)


@cache
def _cache_folder() -> str:
    # Numba misses a change in another file, so every file that a kernel may use names the cache.
    package = Path(__file__).parent
    constants = {Path(__file__), package / "units.py", package / "fire" / "growth" / "rays.py"}
    digest = hashlib.sha256()
    for path in sorted(package.rglob("*.py")):
        source = path.read_bytes()
        if b"@kernel" in source or path in constants:
            digest.update(source)
    root = os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("geofire") / "kernels"
    return str(Path(root) / digest.hexdigest()[:16])


class _CompileNotice(event.Listener):
    said = False

    def on_start(self, event: event.Event) -> None:
        if not self.said and event.data["dispatcher"].py_func.__module__.startswith("geofire."):
            self.said = True
            _log.info("Compiling the kernels. Only the first run does this; allow a minute.")

    def on_end(self, event: event.Event) -> None:
        pass


event.register("numba:compile", _CompileNotice())
