"""Tables of text, for any medium to set."""

from collections.abc import Sequence
from dataclasses import dataclass

from coldbridge._base.messages import Figures


@dataclass(frozen=True)
class Grid:
    """A table of text. ``align`` has an "l" or an "r" for each column."""

    header: Sequence[str]
    align: str
    rows: Sequence[Sequence[str]]


def figure(value: float | None, form: str = ".3f", factor: float = 1) -> str:
    """A number for a cell; empty for None."""
    return "" if value is None else Figures(format(value * factor, form))
