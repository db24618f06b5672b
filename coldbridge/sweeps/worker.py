"""A process that solves variants, so that a crash costs one row. Both its ends are here.

It is a fresh interpreter that talks over its standard streams. Unlike one of ``multiprocessing`` it does not run the
user's script again, can be started from a daemon such as a Dask worker, and ends when its parent is killed.
"""

import contextlib
import os
import pickle
import queue
import signal
import subprocess
import tempfile
import threading
from collections.abc import Mapping
from dataclasses import dataclass
from typing import IO, Any

from coldbridge._base.errors import ColdbridgeError
from coldbridge._base.messages import Joined, Message
from coldbridge._base.processes import python_command
from coldbridge._base.version import version
from coldbridge.sweeps.job import pack

Answer = tuple[str | None, bytes | None]
"""As from ``Job.attempt``."""
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
INSIDE = "_COLDBRIDGE_WORKER"
"""An environment variable that only workers have, so that none starts workers without end."""


@dataclass(frozen=True)
class Order:
    """All that a worker needs for one sweep.

    Attributes:
        name: Tells this sweep from others on a cluster.
        job: The pickled ``Job``. Only the worker's own process opens it.
        variables: The limits that the user has set in the environment.
        timeout: Seconds for one variant.
    """

    name: str
    job: bytes
    variables: Mapping[str, str]
    timeout: float | None


def crashed(reason: str) -> Answer:
    """The answer for a variant that gave none."""
    return None, pack({"status": "crashed", "reason": reason})


class Worker:
    """The parent's end. One thread at a time may ask, and any may stop it."""

    def __init__(self, order: Order) -> None:
        self._order, self._ready, self._late = order, False, False
        self._log = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115 (closed by `close`)
        self._process = subprocess.Popen(
            python_command(f"from {__name__} import serve; serve()"),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            env={**os.environ, **_ONE_THREAD, **order.variables, INSIDE: "1"},
        )

    @property
    def alive(self) -> bool:
        """Whether it can take another variant."""
        return not self._late and self._process.poll() is None

    def ask(self, task: bytes) -> Answer:
        """Have one variant solved, from the pickled arguments of ``Job.attempt``."""
        if not self._ready:
            try:
                trouble = self._exchange(self._order.job)
            except (OSError, EOFError, pickle.UnpicklingError):
                trouble = self._last_words()
            if trouble:
                raise ColdbridgeError(Message("sweep.worker_failed", reason=trouble))
            self._ready = True
        self._log.seek(0)
        self._log.truncate()
        timer = threading.Timer(self._order.timeout or 0, self._expire)
        if self._order.timeout:
            timer.start()
        try:
            answer: Answer = self._exchange(task)
        except (OSError, EOFError, pickle.UnpicklingError):
            words = self._last_words()
            return crashed(Message("sweep.timed_out", seconds=self._order.timeout) if self._late else words)
        finally:
            timer.cancel()
        return answer

    def _exchange(self, message: bytes) -> Any:
        assert self._process.stdin and self._process.stdout
        _send(self._process.stdin, message)
        return pickle.load(self._process.stdout)

    def _expire(self) -> None:
        self._late = True
        self.stop()

    def _last_words(self) -> str:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(5)
        self.stop()
        code = self._process.wait()
        self._log.seek(max(self._log.seek(0, os.SEEK_END) - 300, 0))
        lines = self._log.read().decode(errors="replace").strip().splitlines()
        if code < 0:
            end = Message("sweep.ended_by_signal", signal=-code, name=signal.strsignal(-code))
        else:
            end = Message("sweep.ended", exit_code=code)
        hint = Message("sweep.out_of_memory") if code == -9 else ""
        return Joined([end, hint, *(Message("sweep.last_output", text=line) for line in lines[-1:])])

    def stop(self) -> None:
        """End the process at once."""
        self._process.kill()

    def close(self) -> None:
        """End the process, and free what it held."""
        self.stop()
        with contextlib.suppress(OSError), self._log, self._process:
            pass


def _send(stream: IO[bytes], message: Any) -> None:
    pickle.dump(message, stream)
    stream.flush()


def serve() -> None:
    """The worker's end. Ctrl-C is the parent's business."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # The pipes get descriptors of their own, out of reach of whatever prints or reads.
    asked, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    messages: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                messages.put(pickle.load(asked))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    try:
        job = pickle.loads(messages.get())
    except Exception as error:
        _send(answers, Message("sweep.cannot_load", type=type(error).__name__, reason=str(error)))
        return
    trouble = Message("sweep.other_version", found=version(), needed=job.version)
    _send(answers, job.version != version() and trouble)
    while True:
        _send(answers, job.attempt(*pickle.loads(messages.get())))
