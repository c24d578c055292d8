"""A live mission's past beliefs, kept so that its orders need not work them out again.

They are pickles, so they stay in the user's own cache, like the compiled kernels, and never in a
mission's folder, which others may write to. Losing them costs only time.
"""

import hashlib
import io
import os
import pickle
import shutil
import time
import zlib
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, fields
from functools import cache
from pathlib import Path
from typing import Any, Self, cast

import numba
import numpy as np
from platformdirs import user_cache_path

from geofire.belief.protocol import Belief
from geofire.belief.with_edges import WithEdges

_KEPT_S = 3 * 24 * 3600  # since a mission's last step


@dataclass(frozen=True)
class BeliefCache:
    folder: Path

    @classmethod
    def of(cls, *outset: bytes) -> Self:
        """`outset` is all that the first belief, the ground and the fleet come from."""
        digest = hashlib.sha256(_code_digest())
        for part in outset:
            digest.update(hashlib.sha256(part).digest())
        return cls(_root() / digest.hexdigest()[:32])

    def load(self, digest: str, first: Belief) -> Belief | None:
        try:
            stored = zlib.decompress((self.folder / digest).read_bytes())
        except (OSError, zlib.error):
            return None
        shared = _shared_parts(first)

        class Reader(pickle.Unpickler):
            def persistent_load(self, number: int) -> Any:
                return shared[number]

        return cast(Belief, Reader(io.BytesIO(stored)).load())

    def save(self, digest: str, belief: Belief, first: Belief) -> None:
        numbers = {id(part): number for number, part in enumerate(_shared_parts(first))}

        class Writer(pickle.Pickler):
            def persistent_id(self, part: Any) -> int | None:
                return numbers.get(id(part))

        buffer = io.BytesIO()
        Writer(buffer, pickle.HIGHEST_PROTOCOL).dump(belief)
        scratch = self.folder / f"{digest}.{os.getpid()}"
        with suppress(OSError):
            self.folder.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            self.folder.mkdir(exist_ok=True)
            scratch.write_bytes(zlib.compress(buffer.getvalue(), 1))
            scratch.replace(self.folder / digest)

    def keep_only(self, digests: Iterable[str]) -> None:
        """And forget the missions that have lain idle."""
        wanted = set(digests)
        with suppress(OSError):
            for mission in self.folder.parent.iterdir():
                if mission.stat().st_mtime < time.time() - _KEPT_S:
                    shutil.rmtree(mission)
            for file in self.folder.iterdir():
                if file.name not in wanted:
                    file.unlink()


def _root() -> Path:
    return user_cache_path("geofire") / "beliefs"


def _shared_parts(first: Any) -> list[Any]:
    """Beliefs never change, so these need not be stored with each."""
    if isinstance(first, WithEdges):
        return [*_shared_parts(first.own), *_shared_parts(first.edges)]
    return [first.landscape, *(getattr(first, field.name) for field in fields(first))]


@cache
def _code_digest() -> bytes:
    """Other code may come to another belief from the same reports."""
    digest = hashlib.sha256(f"{np.__version__} {numba.__version__}".encode())
    for path in sorted(Path(__file__).parents[2].rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.digest()
