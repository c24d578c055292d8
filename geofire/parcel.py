"""Bulky data that a worker keeps from job to job, so that each job need not carry it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Generic, NamedTuple, TypeVar
from uuid import UUID, uuid4

Content = TypeVar("Content")

_kept_by_worker: dict[UUID, Any] = {}


@dataclass(eq=False)
class Parcel(Generic[Content]):
    """Its content is replaced, never changed. A worker may find an older one in it, or none."""

    content: Content | None = None
    key: UUID = field(default_factory=uuid4)


@dataclass(eq=False)
class Courier:
    """Sends each content as many times as there are workers, though one may get it twice."""

    workers: int
    _sent: dict[UUID, tuple[Any, int]] = field(default_factory=dict)

    def pack(self, parcel: Parcel[Any]) -> tuple[Callable[..., Parcel[Any]], tuple[UUID, Any]]:
        """A reducer for pickle."""
        last, times = self._sent.get(parcel.key, (None, 0))
        times = times + 1 if last is parcel.content else 1
        self._sent[parcel.key] = parcel.content, times
        return _unpack, (parcel.key, parcel.content if times <= self.workers else None)

    def send_all_again(self) -> None:
        self._sent.clear()


def _unpack(key: UUID, content: Any) -> Parcel[Any]:
    if content is not None:
        _kept_by_worker[key] = content
    return Parcel(_kept_by_worker.get(key), key)


@dataclass(eq=False)
class Resident:
    """A function that each worker is given as it starts. A job then carries only its key."""

    function: Callable[[Any], Any] | None
    key: UUID = field(default_factory=uuid4)

    def __call__(self, job: Any) -> Any:
        return (self.function or _kept_by_worker[self.key])(job)

    def __reduce__(self) -> tuple[type["Resident"], tuple[None, UUID]]:
        return Resident, (None, self.key)

    def moving_in(self) -> "MovingIn":
        return MovingIn(self.key, self.function)


class MovingIn(NamedTuple):
    key: UUID
    content: Any

    def settle(self) -> None:
        _kept_by_worker[self.key] = self.content


def move_out(key: UUID) -> None:
    _kept_by_worker.pop(key, None)
