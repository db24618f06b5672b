"""A Python process of its own, for work that may crash or hang."""

import pickle
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any


def python_command(code: str) -> list[str]:
    """The command that runs code with our imports, in whatever folder it is started."""
    search = (str(Path(entry).absolute()) for entry in sys.path)
    return [sys.executable, "-P", "-c", f"import sys; sys.path[:] = sys.argv[1:]\n{code}", *search]


def run_python(code: str, seconds: float, **options: Any) -> subprocess.CompletedProcess[bytes]:
    """Run code to its end, with no input and no window. The options and errors are those of ``subprocess.run``."""
    hidden = getattr(subprocess, "CREATE_NO_WINDOW", 0)
    return subprocess.run(
        python_command(code), stdin=subprocess.DEVNULL, timeout=seconds, creationflags=hidden, **options
    )


def call_apart(seconds: float, function: Callable[..., Any], *arguments: Any) -> Any:
    """``function(*arguments)`` in a new Python, whose working folder is an empty one of its own.

    The function must be importable by its name. Raises ``subprocess.TimeoutExpired``, or ``ChildProcessError`` with the
    exit code and the last words of a process that gave no answer.
    """
    with tempfile.TemporaryDirectory(prefix="coldbridge-", ignore_cleanup_errors=True) as name:
        folder = Path(name)
        (folder / "question").write_bytes(pickle.dumps((function, arguments)))
        with (folder / "log").open("wb") as log:
            ended = run_python(f"from {__name__} import serve; serve()", seconds, cwd=folder, stdout=log, stderr=log)
        if not (folder / "answer").exists():
            last = (folder / "log").read_bytes()[-300:].decode(errors="replace").strip().splitlines()[-1:]
            raise ChildProcessError(": ".join([str(ended.returncode), *last]))
        return pickle.loads((folder / "answer").read_bytes())


def serve() -> None:
    """The other process's side of `call_apart`."""
    function, arguments = pickle.loads(Path("question").read_bytes())
    Path("draft").write_bytes(pickle.dumps(function(*arguments)))
    Path("draft").replace("answer")
