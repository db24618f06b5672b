"""A line on the terminal that shows how far a long solve has come."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from rich.console import Console

from coldbridge.analysis.records import Refinement
from coldbridge.analysis.solution import Progress

QUIET_SECONDS = 0.5


@contextmanager
def refining() -> Iterator[Progress | None]:
    """A callback for ``solve``. It shows nothing on a quick run, or if standard error is no terminal."""
    console = Console(stderr=True)
    if not console.file.isatty():
        yield None
        return
    status, start = console.status(""), time.monotonic()

    def show(step: Refinement) -> None:
        if time.monotonic() - start > QUIET_SECONDS:
            status.update(f"Refining: {step.unknowns:,} unknowns, bounds {100 * step.gap:.2g} % apart")
            status.start()

    try:
        yield show
    finally:
        status.stop()
