"""What the commands print: tables, lines of plain text, and errors in JSON."""

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from coldbridge._base.characters import plain
from coldbridge._base.messages import GIVEN, FilePlace
from coldbridge.reporting.working import Grid


def _plain(text: str) -> Text:
    """Text in which markup has no effect either."""
    return Text(plain(text))


def error_as_data(message: str) -> dict[str, Any]:
    """An error in the form of a result's ``messages``, less their severity."""
    at = getattr(message, "at", None)
    return {
        "code": getattr(message, "code", GIVEN),
        "text": message,
        "at": asdict(at) if isinstance(at, FilePlace) else at,
    }


def print_blocks(blocks: Iterable[Grid | str], *, title: str = "") -> None:
    """Print tables and lines. Words wrap in a narrow terminal, and no number is ever cut."""
    console = Console(highlight=False)
    room = console.width if console.is_terminal else 200
    if title:
        console.print(_plain(title), style="bold", soft_wrap=True)
    for line in _lines(blocks, console, room):
        console.print(line, soft_wrap=True)


def _lines(blocks: Iterable[Grid | str], console: Console, room: int) -> list[Text]:
    lines: list[Text] = []
    for block in blocks:
        if isinstance(block, str):
            lines.append(_plain(block))
            continue
        table = Table(box=box.SIMPLE_HEAD, pad_edge=False, padding=(0, 1), collapse_padding=True)
        least = 2
        for index, (heading, side) in enumerate(zip(block.header, block.align, strict=True)):
            widest = max(len(row[index]) for row in (block.header, *block.rows))
            least += 2 + (widest if side == "r" else min(widest, 10))
            table.add_column(
                _plain(heading), justify="right" if side == "r" else "left", no_wrap=side == "r", overflow="fold"
            )
        for row in block.rows:
            table.add_row(*map(_plain, row))
        for line in console.render_lines(table, console.options.update_width(max(room, least)), pad=False):
            lines.append(Text.assemble(*((segment.text, segment.style or "") for segment in line)))
            lines[-1].rstrip()
    return [line for index, line in enumerate(lines) if line or not index or lines[index - 1]]
