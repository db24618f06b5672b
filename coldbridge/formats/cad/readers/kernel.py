"""Runs a reader in a process of its own, so that a file that crashes or hangs it takes nothing else along."""

import pickle
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from coldbridge._base import limits
from coldbridge._base.errors import ColdbridgeError, InputError
from coldbridge._base.messages import Message
from coldbridge._base.processes import run_python

Answer = TypeVar("Answer")
_SERVE = f"from {__name__} import serve; serve()"


def run_apart(file: str, function: Callable[..., Answer], *arguments: Any) -> Answer:
    """``function(*arguments)`` in a new Python, whose working folder is an empty one of its own.

    The function must be importable by its name. ``file`` is what messages blame.
    """
    seconds = limits.limit("cad_seconds")
    with tempfile.TemporaryDirectory(prefix="coldbridge-", ignore_cleanup_errors=True) as name:
        folder = Path(name)
        (folder / "question").write_bytes(pickle.dumps((file, function, arguments)))
        try:
            with (folder / "log").open("wb") as log:
                code = run_python(_SERVE, seconds, cwd=folder, stdout=log, stderr=log).returncode
        except subprocess.TimeoutExpired:
            raise InputError(
                Message("cad.too_slow", file=file, seconds=seconds, variable=limits.variable("cad_seconds"))
            ) from None
        if not (folder / "answer").exists():
            last = (folder / "log").read_bytes()[-300:].decode(errors="replace").strip().splitlines()[-1:]
            ending = ": ".join([str(code), *last])
            raise InputError(Message("cad.kernel_crashed", file=file, ending=ending))
        answer: Answer | ColdbridgeError = pickle.loads((folder / "answer").read_bytes())
    if isinstance(answer, ColdbridgeError):
        raise answer
    return answer


def serve() -> None:
    """The other process's side."""
    answer = answer_of(*pickle.loads(Path("question").read_bytes()))
    Path("draft").write_bytes(pickle.dumps(answer))
    Path("draft").replace("answer")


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
