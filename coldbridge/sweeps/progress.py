"""A bar on the terminal that counts what is finished."""

import contextlib
from collections.abc import Callable, Iterator

Progress = Callable[[int, int], object]


@contextlib.contextmanager
def shown(progress: bool | Progress, label: str) -> Iterator[Progress]:
    """A function to tell the count and the total: the user's own, or one that moves a bar if there is a terminal."""
    if callable(progress):
        yield progress
        return
    from rich import progress as bars
    from rich.console import Console

    console = Console(stderr=True)
    parts = (label, bars.BarColumn(), bars.MofNCompleteColumn(), bars.TimeRemainingColumn())
    with bars.Progress(*parts, console=console, transient=True, disable=not (progress and console.is_terminal)) as bar:
        task = bar.add_task("")
        yield lambda done, total: bar.update(task, completed=done, total=total)
