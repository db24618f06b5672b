"""Tables and lines of plain text on the terminal."""

import re
from collections.abc import Iterable

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from coldbridge.plugin.working import Grid


def _plain(text: str) -> Text:
    """Text in which neither markup nor a control character has any effect."""
    return Text(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text))


def print_blocks(blocks: Iterable[Grid | str], *, title: str = "") -> None:
    """Print tables and lines. Words wrap in a narrow terminal, and no number is ever cut."""
    console = Console(highlight=False)
    room = console.width if console.is_terminal else 200
    if title:
        console.print(_plain(title), style="bold", soft_wrap=True)
    for block in blocks:
        if isinstance(block, str):
            console.print(_plain(block), soft_wrap=True)
            continue
        table = Table(box=box.SIMPLE_HEAD, pad_edge=False, padding=(0, 1), collapse_padding=True)
        least = 2
        for index, (heading, side) in enumerate(zip(block.header, block.align, strict=True)):
            widest = max(len(row[index]) for row in (block.header, *block.rows))
            least += 2 + (widest if side == "r" else min(widest, 14))
            table.add_column(
                _plain(heading), justify="right" if side == "r" else "left", no_wrap=side == "r", overflow="fold"
            )
        for row in block.rows:
            table.add_row(*map(_plain, row))
        Console(highlight=False, width=max(room, least)).print(table)
