"""Runs a reader in a process of its own, so that a file that crashes or hangs it takes nothing else along."""

import subprocess
from collections.abc import Callable
from typing import Any, TypeVar

from coldbridge._base import limits
from coldbridge._base.errors import ColdbridgeError, InputError
from coldbridge._base.messages import Message
from coldbridge._base.processes import call_apart

Answer = TypeVar("Answer")


def run_apart(file: str, function: Callable[..., Answer], *arguments: Any) -> Answer:
    """``function(*arguments)`` in a new Python, whose working folder is an empty one of its own.

    The function must be importable by its name. ``file`` is what messages blame.
    """
    seconds = limits.limit("cad_seconds")
    try:
        answer: Answer | ColdbridgeError = call_apart(seconds, answer_of, file, function, arguments)
    except subprocess.TimeoutExpired:
        raise InputError(
            Message("cad.too_slow", file=file, seconds=seconds, variable=limits.variable("cad_seconds"))
        ) from None
    except ChildProcessError as error:
        raise InputError(Message("cad.kernel_crashed", file=file, ending=str(error))) from None
    if isinstance(answer, ColdbridgeError):
        raise answer
    return answer


def answer_of(file: str, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    """What a reader returns; or however it fails, as an error of ours."""
    try:
        answer = function(*arguments)
    except InputError as error:
        answer = error
    except (Exception, SystemExit) as error:  # Third-party readers refuse a bad file in any way, by exiting too.
        # gmsh's own words come wrapped in an error of ours, and so does a failure to load it.
        inner = error.__cause__ if isinstance(error, ColdbridgeError) else None
        reason = str(inner or error).strip() or type(error).__name__
        fault = Message("cad.unreadable", file=file, reason=reason)
        answer = error if isinstance(inner, ImportError | OSError) else InputError(fault)
    return answer
