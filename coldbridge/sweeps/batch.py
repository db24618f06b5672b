"""One function for each of several values, in the workers of a sweep."""

import pickle
import uuid
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, wait
from dataclasses import dataclass
from typing import Any, TypeVar

from coldbridge._base.errors import ColdbridgeError
from coldbridge._base.version import version
from coldbridge.sweeps import pools
from coldbridge.sweeps.job import unpack
from coldbridge.sweeps.worker import Answer, Order

Given = TypeVar("Given")
Made = TypeVar("Made")


def _outcome(function: Callable[[Given], Made], value: Given) -> Made | ColdbridgeError:
    try:
        return function(value)
    except ColdbridgeError as error:
        return error


@dataclass(frozen=True)
class _Job:
    """What a worker takes in place of the job of a sweep."""

    function: Callable[[Any], Any]
    version: str

    def attempt(self, value: Any) -> Answer:
        return "done", pickle.dumps(_outcome(self.function, value))


def each(
    function: Callable[[Given], Made], values: Sequence[Given], workers: int | None = None
) -> Generator[tuple[Given, Made | ColdbridgeError], None, None]:
    """Each value as it is finished, with what the function returned for it, or with its error.

    The function, the values and what it returns must survive a pickle. A single worker is this process itself.
    """
    count = min(workers or pools.cores(), len(values))
    if count <= 1:
        yield from ((value, _outcome(function, value)) for value in values)
        return
    with pools.local(Order(uuid.uuid4().hex, pickle.dumps(_Job(function, version())), {}, None), count) as pool:
        waiting = {pool.submit(pickle.dumps((value,))): value for value in values}
        while waiting:
            # On Windows, Ctrl-C cannot break a wait without a timeout.
            for future in wait(waiting, 0.2, FIRST_COMPLETED).done:
                done, data = pool.answer(future)
                assert data
                yield waiting.pop(future), pickle.loads(data) if done else ColdbridgeError(unpack(data)["reason"])
