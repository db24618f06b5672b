"""The tables of a working, as those of a report."""

from coldbridge._base.messages import Message
from coldbridge.reporting.cells import Grid
from coldbridge.reporting.languages import Language
from coldbridge.reporting.report.blocks import Badge, Cell, State, Table
from coldbridge.reporting.report.values import source_of

_OUTCOMES: dict[str, State] = {
    "schedule.row_passed": "passed",
    "schedule.row_failed": "failed",
    "schedule.row_missed": "failed",
}


def as_table(grid: Grid, words: Language) -> Table:
    """In a language. The widest column of words takes the spare room, unless the table is one of many numbers."""
    widest = max(range(len(grid.align)), key=lambda c: max(len(row[c]) for row in grid.rows) * (grid.align[c] == "l"))
    wide = grid.align[widest] == "l" and len(grid.align) < 8
    align = "".join("w" if wide and column == widest else side for column, side in enumerate(grid.align))
    rows = [[_cell(cell, words) for cell in row] for row in grid.rows]
    return Table([words.message(text) for text in grid.header], align, rows)


def _cell(text: str, words: Language) -> Cell:
    if not isinstance(text, Message):
        return words.message(text)
    return Badge(words.message(text), _OUTCOMES[text.code]) if text.code in _OUTCOMES else source_of("", text, words)
