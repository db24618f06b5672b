"""One BLAS thread while solving, and a second thread of our own for the second bound.

The dense blocks are many and small. On a busy machine a pool of threads makes them ten times slower, and with one
thread the digits do not depend on the number of cores.
"""

import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from typing import Any, TypeVar

import numpy as np

A = TypeVar("A")
B = TypeVar("B")

_LOCK = threading.Lock()
_holders: list[Any] = []
"""The same limiter, once for each solve that is running. The last to end lifts it."""


@cache
def _controller() -> Any:
    import scipy.linalg  # SciPy brings a BLAS of its own, which must be loaded to be found.
    from threadpoolctl import ThreadpoolController

    # OpenBLAS takes a buffer on its first call, and waits for ever if that is refused. NumPy raises MemoryError.
    np.empty(80 * 2**20, dtype=np.uint8)
    scipy.linalg.lapack.dpotrf(np.linalg.cholesky(np.eye(2)))
    return ThreadpoolController()


@contextmanager
def single_threaded() -> Iterator[None]:
    """Limit BLAS to one thread, in the whole process."""
    with _LOCK:
        _holders.append(_holders[0] if _holders else _controller().limit(limits=1, user_api="blas"))
    try:
        yield
    finally:
        with _LOCK:
            limiter = _holders.pop()
            if not _holders:
                limiter.restore_original_limits()


def side_by_side(first: Callable[[], A], second: Callable[[], B]) -> tuple[A, B]:
    """The results of both. No thread outlives the call."""
    if _memory_is_capped():  # A second thread would need a second buffer.
        return first(), second()
    with ThreadPoolExecutor(1) as pool:
        try:
            later = pool.submit(second)
        except RuntimeError:  # The process may start no more threads, or is ending.
            return first(), second()
        return first(), later.result()


def _memory_is_capped() -> bool:
    if sys.platform == "win32":
        return False
    import resource

    caps = resource.RLIMIT_AS, resource.RLIMIT_DATA
    return any(resource.getrlimit(cap)[0] != resource.RLIM_INFINITY for cap in caps)
