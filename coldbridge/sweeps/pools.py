"""Where the workers run: on this computer, or beside the workers of a Dask cluster."""

import contextlib
import os
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

from coldbridge._base.errors import ColdbridgeError, InputError
from coldbridge._base.host import ignoring_warnings
from coldbridge._base.messages import Message
from coldbridge.sweeps.worker import Answer, Order, Worker, crashed

_IDLE = 60.0
"""Seconds after which a cluster lets go of the processes of a sweep that has gone silent."""


@dataclass(frozen=True)
class Pool:
    """Takes pickled tasks and gives futures, of which ``window`` are to be under way at a time."""

    submit: Callable[[bytes], Any]
    answer: Callable[[Any], Answer]
    window: int


class _Crew:
    """The processes of one sweep on one computer: as many as there are threads that ask at once."""

    def __init__(self, order: Order) -> None:
        self._order, self._lock, self._closed = order, threading.Lock(), False
        self._idle: list[Worker] = []
        self.busy: set[Worker] = set()

    def ask(self, task: bytes) -> Answer:
        with self._lock:
            if self._closed:
                raise ColdbridgeError(Message("sweep.stopped"))
            while self._idle and not self._idle[-1].alive:
                self._idle.pop().close()
            self.busy.add(worker := self._idle.pop() if self._idle else Worker(self._order))
        try:
            return worker.ask(task)
        finally:
            with self._lock:
                self.busy.remove(worker)
                self._idle.append(worker)
            if self._closed:
                self.close()

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for worker in self.busy:
                worker.stop()
            while self._idle:
                self._idle.pop().close()


def cores() -> int:
    """How many this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextlib.contextmanager
def local(order: Order, workers: int) -> Iterator[Pool]:
    """Processes on this computer. None outlives the block."""
    crew, threads = _Crew(order), ThreadPoolExecutor(workers)
    try:
        yield Pool(lambda task: threads.submit(crew.ask, task), lambda future: future.result(), 2 * workers)
    finally:
        crew.close()
        threads.shutdown(cancel_futures=True)


_crews: dict[str, tuple[_Crew, threading.Timer | None]] = {}
_crews_lock = threading.RLock()


def _on_cluster(order: Order, task: bytes) -> Answer:
    """What a thread of a Dask worker does with a variant."""
    with _crews_lock:
        crew, timer = _crews.get(order.name) or (_Crew(order), None)
        _crews[order.name] = crew, None
        if timer:
            timer.cancel()
    try:
        return crew.ask(task)
    finally:
        with _crews_lock:
            if not crew.busy and _crews.get(order.name) == (crew, None):
                timer = threading.Timer(_IDLE, _dismiss, [order.name], {"only_idle": True})
                timer.daemon = True
                _crews[order.name] = crew, timer
                timer.start()


def _dismiss(name: str, *, only_idle: bool = False) -> None:
    with _crews_lock:
        if name in _crews and (not only_idle or (_crews[name][1] and not _crews[name][0].busy)):
            _crews.pop(name)[0].close()


def _same(order: Order) -> Order:
    return order


@contextlib.contextmanager
def _connected(client: Any) -> Iterator[Any]:
    try:
        import distributed
    except ImportError as error:
        raise ColdbridgeError(Message("sweep.needs_dask")) from error
    if isinstance(client, distributed.Client):
        yield client
        return
    if not isinstance(client, str) or not client.strip():
        raise InputError(Message("sweep.bad_client", value=client))
    try:
        own = distributed.Client(client.strip(), set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(Message("sweep.no_scheduler", address=client, reason=str(error))) from error
    try:
        yield own
    finally:
        own.close()


def _from_cluster(future: Any) -> Answer:
    import distributed

    try:
        answer: Answer = future.result()
    except distributed.KilledWorker:
        return crashed(Message("sweep.workers_died"))
    except ColdbridgeError:
        raise
    except Exception as error:
        raise ColdbridgeError(Message("sweep.cluster_failed", type=type(error).__name__, reason=str(error))) from error
    return answer


@contextlib.contextmanager
def cluster(order: Order, given: Any) -> Iterator[Pool]:
    """The threads of a Dask cluster. A client that was passed stays open."""
    pending = set()
    with _connected(given) as client:
        # As a task, and not as scattered data, the order survives the loss of a worker.
        with ignoring_warnings("Sending large graph"):
            shared = client.submit(_same, order, key=f"coldbridge-{order.name}")

        def submit(task: bytes) -> Any:
            try:
                pending.add(future := client.submit(_on_cluster, shared, task, pure=False))
            except Exception as error:
                raise ColdbridgeError(Message("sweep.scheduler_lost", reason=str(error))) from error
            return future

        def answer(future: Any) -> Answer:
            pending.discard(future)
            return _from_cluster(future)

        try:
            yield Pool(submit, answer, max(500, 4 * sum(client.nthreads().values())))
        finally:
            if client.status == "running":
                with contextlib.suppress(OSError):
                    client.cancel([shared, *pending])
                    client.run(_dismiss, order.name, on_error="ignore")
