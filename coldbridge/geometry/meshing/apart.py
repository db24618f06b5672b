"""Work of gmsh's in a process of its own, since gmsh cannot be interrupted."""

import subprocess
from collections.abc import Callable
from typing import Any, TypeVar

from coldbridge._base import limits
from coldbridge._base.errors import ColdbridgeError
from coldbridge._base.messages import Message
from coldbridge._base.processes import call_apart

Answer = TypeVar("Answer")


def in_time(function: Callable[..., Answer], *arguments: Any) -> Answer:
    """``function(*arguments)``, or an error if that crashes or exceeds the limit. It must be importable by its name."""
    seconds = limits.limit("cad_seconds")
    try:
        answer: Answer | Exception = call_apart(seconds, _answer_or_error, function, arguments)
    except subprocess.TimeoutExpired:
        raise ColdbridgeError(
            Message("mesh.too_slow", seconds=seconds, variable=limits.variable("cad_seconds"))
        ) from None
    except ChildProcessError as error:
        raise ColdbridgeError(Message("mesh.gmsh_failed", reason=str(error))) from None
    if isinstance(answer, Exception):
        raise answer
    return answer


def _answer_or_error(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    try:
        return function(*arguments)
    except (ColdbridgeError, MemoryError) as error:
        return error
