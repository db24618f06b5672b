"""A Python process of its own, for work that may crash or hang."""

import subprocess
import sys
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
