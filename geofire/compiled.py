"""The decorator for Numba kernels, which are cached on disk and release the GIL.

It uses three of Numba's internals, so pyproject.toml bounds its version. See docs/architecture.md.
"""

import hashlib
import logging
import os
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import config, event, types
from platformdirs import user_cache_path

Function = TypeVar("Function", bound=Callable[..., Any])

_log = logging.getLogger("geofire")
_PACKAGE = Path(__file__).parent
_IMPORT = re.compile(rb"^ *from geofire\.?([\w.]*) import (\([^)]*|.*)", re.MULTILINE)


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
    digest = hashlib.sha256(b"".join(source for _, source in sorted(_kernel_sources().items())))
    root = os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("geofire") / "kernels"
    return str(Path(root) / digest.hexdigest()[:16])


def _kernel_sources() -> dict[Path, bytes]:
    """The files that hold kernels, and all that they import, however indirectly."""
    unread = {path: path.read_bytes() for path in _PACKAGE.rglob("*.py")}
    waiting = [path for path, source in unread.items() if b"\n@kernel" in source]
    sources = {}
    while waiting:
        if (path := waiting.pop()) in unread:
            sources[path] = unread.pop(path)
            for module, names in _IMPORT.findall(sources[path]):
                place = _PACKAGE.joinpath(*module.decode().split("."))
                waiting += [place.with_suffix(".py"), place / "__init__.py"]
                waiting += [place / f"{name}.py" for name in re.findall(r"\w+", names.decode())]
    return sources


class _CompileNotice(event.Listener):
    said = False

    def on_start(self, event: event.Event) -> None:
        if not self.said and event.data["dispatcher"].py_func.__module__.startswith("geofire."):
            self.said = True
            _log.info("Compiling the kernels. Only the first run does this; allow a minute.")

    def on_end(self, event: event.Event) -> None:
        pass


event.register("numba:compile", _CompileNotice())
