"""Runs independent jobs in this process, on the local cores, or on a Dask cluster."""

import io
import os
import pickle
import signal
import sys
import threading
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    ThreadPoolExecutor,
    wait,
)
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache, cached_property
from multiprocessing import Pipe, get_context
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, TypeVar

import loky
from loky.backend.reduction import dump
from threadpoolctl import ThreadpoolController

from geofire.errors import GeofireError, NeedsTheRegionError
from geofire.own_process import tune_process
from geofire.parcel import Courier, MovingIn, Parcel, Resident, move_out

Job = TypeVar("Job")
Result = TypeVar("Result")

_JOBS_QUEUED_PER_WORKER = 2
_MOST_SPARE_JOBS = 3
_WAITING_PER_SPARE_JOB = 16
_SCHEDULER_WAIT_S = 10
_FIRST_WORKER_WAIT_S = 60


@dataclass(frozen=True)
class Workers:
    executor: Executor | None = None
    count: int = 1  # of the executor
    joins_in: bool = False  # This process takes jobs too, and has no need to load anything first.

    def results(
        self, function: Callable[[Job], Result], jobs: Iterable[Job]
    ) -> Iterator[tuple[Job, Result]]:
        """In the order that they finish."""
        if self.executor is None:
            yield from ((job, on_one_thread(function, job)) for job in jobs)
            return
        waiting = deque(jobs)
        running: dict[Future[Result], Job] = {}
        takes_next = self.joins_in
        try:
            while waiting or running:
                own = [waiting.popleft()] if waiting and takes_next else []
                while waiting and len(running) < self._most_queued(len(waiting)):
                    job = waiting.popleft()
                    running[self._submit(self.executor, function, job)] = job
                yield from ((job, on_one_thread(function, job)) for job in own)
                takes_next = self.joins_in
                for future in wait(running, 0 if own else None, FIRST_COMPLETED).done:
                    job = running.pop(future)
                    if isinstance(future.exception(), NeedsTheRegionError):
                        waiting.appendleft(job)
                        takes_next = True  # Only this process can read more ground.
                        self._courier.send_all_again()  # Or else that worker missed what it has.
                    else:
                        yield job, future.result()
        except BrokenExecutor as error:
            raise GeofireError(
                "A worker process died, perhaps for lack of memory. "
                "Run the command again with fewer --workers."
            ) from error

    @cached_property
    def _courier(self) -> Courier:
        return Courier(self.count)

    def _most_queued(self, waiting: int) -> int:
        """Enough to outlast a long job of this process, but so few that all end together."""
        spare = min(_MOST_SPARE_JOBS, waiting // _WAITING_PER_SPARE_JOB) if self.joins_in else 0
        return _JOBS_QUEUED_PER_WORKER * self.count + spare

    def _submit(
        self, executor: Executor, function: Callable[[Job], Result], job: Job
    ) -> Future[Result]:
        if not self.joins_in:
            return executor.submit(on_one_thread, function, job)
        # The executor would pickle it on another thread, while this one fills the same caches.
        dump((function, job), pickled := io.BytesIO(), {Parcel: self._courier.pack})
        return executor.submit(_run_pickled, pickled.getvalue())


def _run_pickled(pickled: bytes) -> Any:
    return on_one_thread(*pickle.loads(pickled))


@contextmanager
def start_workers(
    count: int | None = None, scheduler: str | None = None, resident: Resident | None = None
) -> Iterator[Workers]:
    """With no count, one for each core. Each is sent the `resident` once."""
    count = count or loky.cpu_count()
    moves_in = resident.moving_in() if resident else None
    if scheduler:
        with _dask_workers(scheduler, moves_in) as workers:
            yield workers
    elif count == 1:
        yield Workers()
    else:
        with _local_workers(count, moves_in) as workers:
            yield workers


def on_one_thread(function: Callable[[Job], Result], job: Job) -> Result:
    # Threads only slow matrices this small, and would change their rounding.
    with _thread_pools().limit(limits=1):
        return function(job)


def side_by_side(function: Callable[[Job], Result], jobs: Sequence[Job]) -> list[Result]:
    """For jobs that are mostly NumPy's, and too short to be worth a process."""
    if len(jobs) < 2:
        return [on_one_thread(function, job) for job in jobs]
    with _thread_pools().limit(limits=1), ThreadPoolExecutor(loky.cpu_count()) as threads:
        return list(threads.map(function, jobs))


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()


@contextmanager
def _local_workers(count: int, moves_in: MovingIn | None) -> Iterator[Workers]:
    # Only this process holds the sending end, so the pipe closes when it dies, on any system.
    lifeline, held = Pipe(duplex=False)
    with lifeline, held:
        can_fork = _has_one_thread()
        executor = loky.ProcessPoolExecutor(
            count - 1,
            context=get_context("fork") if can_fork else None,
            initializer=_follow_parent,
            initargs=(lifeline, held if can_fork else None, moves_in),
        )
        try:
            executor.submit(int)  # They start now, before any other thread can.
            yield Workers(executor, count - 1, joins_in=True)
        finally:  # They hold nothing that is still wanted, and take a while to end by themselves.
            executor.shutdown(kill_workers=True)


def _has_one_thread() -> bool:
    """Then a worker can safely be a copy of this process, which has nothing left to load."""
    threads = Path("/proc/self/task")
    return sys.platform == "linux" and threads.is_dir() and len(list(threads.iterdir())) == 1


def _follow_parent(
    lifeline: Connection, copy_of_held: Connection | None, moves_in: MovingIn | None
) -> None:
    """Leave Ctrl-C to the parent, and end if it is killed."""

    def watch() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv_bytes()
        os._exit(1)

    if copy_of_held:
        copy_of_held.close()
    if moves_in:
        moves_in.settle()
    tune_process()
    # Loky would take a large fire's ground for a leak, and start the worker afresh.
    loky.process_executor._MAX_MEMORY_LEAK_SIZE = sys.maxsize
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def _dask_workers(address: str, moves_in: MovingIn | None) -> Iterator[Workers]:
    try:
        from distributed import Client, KilledWorker, WorkerPlugin
    except ImportError as error:
        raise GeofireError(
            '--scheduler needs Dask. Install geofire with its extra: pip install ".[dask]".'
        ) from error
    try:
        client = Client(address, timeout=_SCHEDULER_WAIT_S, set_as_default=False)
        client.wait_for_workers(1, timeout=_FIRST_WORKER_WAIT_S)
    except (OSError, ValueError) as error:
        raise GeofireError(
            f"No Dask scheduler with workers answers at {address}. Check the address, "
            "like tcp://host:8786."
        ) from error

    class Lodging(WorkerPlugin):
        """The scheduler keeps it, and gives it to any worker that joins or is started again."""

        def setup(self, worker: object) -> None:
            assert moves_in is not None
            moves_in.settle()

    with client:
        if moves_in:
            with warnings.catch_warnings(action="ignore"):  # of its size
                client.register_plugin(Lodging(), name=moves_in.key.hex)
        try:
            yield Workers(client.get_executor(pure=False), sum(client.nthreads().values()))
        except (KilledWorker, CancelledError) as error:
            raise GeofireError(
                f"The cluster at {address} has stopped, or its workers keep dying, perhaps for "
                "lack of memory. Start it again, and run the same command to go on."
            ) from error
        finally:
            if moves_in and client.status == "running":
                client.unregister_worker_plugin(moves_in.key.hex)
                client.run(move_out, moves_in.key, on_error="ignore")
