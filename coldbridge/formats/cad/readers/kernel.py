"""Runs a reader in a process of its own, so that a file that crashes or hangs it takes nothing else along."""

import os
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from coldbridge._base import limits
from coldbridge._base.errors import ColdbridgeError, InputError

Answer = TypeVar("Answer")
_SERVE = f"from {__name__} import serve; serve()"


def run_apart(file: str, function: Callable[..., Answer], *arguments: Any) -> Answer:
    """``function(*arguments)`` in a new Python, whose working folder is an empty one of its own.

    The function must be importable by its name. ``file`` is what messages blame.
    """
    seconds = limits.limit("cad_seconds")
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path)}
    with tempfile.TemporaryDirectory(prefix="coldbridge-", ignore_cleanup_errors=True) as name:
        folder = Path(name)
        (folder / "question").write_bytes(pickle.dumps((file, function, arguments)))
        try:
            with (folder / "log").open("wb") as log:
                code = subprocess.run(
                    [sys.executable, "-P", "-c", _SERVE],
                    cwd=folder,
                    env=environment,
                    stdin=subprocess.DEVNULL,
                    stdout=log,
                    stderr=log,
                    timeout=seconds,
                    creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
                ).returncode
        except subprocess.TimeoutExpired:
            raise InputError(
                f"Reading {file} took more than {seconds} s, and was stopped. Export only the parts of the detail, "
                f"or raise the limit with the environment variable {limits.variable('cad_seconds')}."
            ) from None
        if not (folder / "answer").exists():
            last = (folder / "log").read_bytes()[-300:].decode(errors="replace").strip().splitlines()[-1:]
            raise InputError(
                f"{file} crashed the CAD kernel (exit code {': '.join([str(code), *last])}). Check the model in "
                "CAD and export it again, with fewer parts or in another format."
            )
        answer: Answer | ColdbridgeError = pickle.loads((folder / "answer").read_bytes())
    if isinstance(answer, ColdbridgeError):
        raise answer
    return answer


def serve() -> None:
    """The other process's side."""
    file, function, arguments = pickle.loads(Path("question").read_bytes())
    try:
        answer = function(*arguments)
    except InputError as error:
        answer = error
    except (Exception, SystemExit) as error:  # Third-party readers refuse a bad file in any way, by exiting too.
        reason = str(error).removeprefix("gmsh failed: ").strip() or type(error).__name__
        fault = f"{file} cannot be read ({reason}). It may be damaged or truncated: export it again."
        answer = (
            error
            if isinstance(error.__cause__, ImportError | OSError) and isinstance(error, ColdbridgeError)
            else InputError(fault)
        )
    Path("draft").write_bytes(pickle.dumps(answer))
    Path("draft").replace("answer")
