"""A sweep as its chart and its main columns."""

from collections import Counter
from typing import Any

from coldbridge._base.errors import InputError
from coldbridge.reporting.figures.style import styled
from coldbridge.reporting.languages import Text
from coldbridge.reporting.report import blocks
from coldbridge.sweeps.columns import main_columns
from coldbridge.sweeps.table import Table

_ROWS, _FAULTS = 30, 5


def sweep_blocks(table: Table) -> blocks.Blocks:
    """A long table shows its first rows, but the faults of any."""
    statuses = table["status"]
    counts = ", ".join(f"{count} {status}" for status, count in Counter(statuses).items())
    yield blocks.Heading(Text.of(f"{len(table)} variant{'s' * (len(table) > 1)}: {counts}"))
    yield from _chart(table)
    results = main_columns(table.columns, table)
    header = ["", *table.inputs, *(column.removesuffix(".value") for column in results), "status"]
    rows: list[list[blocks.Cell]] = [
        [str(number), *(str(row[name]) for name in table.inputs), *(_cell(row[c]) for c in results), _status(row)]
        for number, row in enumerate(table[:_ROWS], 1)
    ]
    yield blocks.Table(header, "r" * (len(header) - 1) + "w", rows)
    if len(table) > _ROWS:
        yield blocks.Paragraph(Text.of(f"These are the first {_ROWS} rows. save() writes all of them."), "small")
    faulty = [index for index, status in enumerate(statuses) if status != "ok"][:_FAULTS]
    if lines := [*(f"Variant {index + 1}: {table[index]['reason']}" for index in faulty), *table.notes]:
        yield blocks.Bullets([Text.of(str(line)) for line in lines])


def _chart(table: Table) -> list[blocks.Picture]:
    if len(table) < 2 or not table.inputs:
        return []
    with styled():
        try:
            figure = table.chart()
        except InputError:  # No variant has a number.
            return []
        figure.set_size_inches(6.5, 3.2)
        return [blocks.picture(figure, Text.of())]


def _cell(value: Any) -> str:
    return "" if value is None else f"{value:#.4g}" if isinstance(value, float) else str(value)


def _status(row: dict[str, Any]) -> blocks.Badge:
    return blocks.Badge(Text.of(row["status"]), "passed" if row["status"] == "ok" else "failed")
