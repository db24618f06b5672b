"""A line on the terminal that shows how far a long solve has come."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from rich.console import Console

if TYPE_CHECKING:
    from coldbridge.analysis.steady_state import Progress

QUIET_SECONDS = 1.0


@contextmanager
def refining() -> Iterator["Progress | None"]:
    """A callback for ``solve``. It shows nothing on a quick run, or if standard error is no terminal."""
    console = Console(stderr=True)
    if not console.file.isatty():
        yield None
        return
    status = console.status("Meshing")
    timer = threading.Timer(QUIET_SECONDS, status.start)
    timer.start()
    try:
        yield lambda step: status.update(f"Refining from {step.unknowns:,} unknowns, bounds {step.gap:.3%} apart")
    finally:
        timer.cancel()
        timer.join()
        status.stop()
