"""What a report is made of. The HTML and the PDF are both set from these, so they hold the same."""

import dataclasses
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from matplotlib.figure import Figure

from coldbridge.reporting.figures.style import as_svg
from coldbridge.reporting.languages import Text

State = Literal["", "passed", "failed"]


@dataclass(frozen=True)
class Badge:
    """A word in a cell, coloured by its state."""

    text: Text
    state: State


@dataclass(frozen=True)
class Swatch:
    """A colour in a cell, with its key."""

    text: Text
    colour: str


Cell = Text | str | Badge | Swatch


@dataclass(frozen=True)
class Heading:
    """Of a numbered part if it has an ``anchor``, and otherwise of something within one.

    Only a ``listed`` part stands in the contents.
    """

    text: Text
    anchor: str = ""
    listed: bool = True


@dataclass(frozen=True)
class Annex:
    """The title of a report within a report. It begins a page."""

    text: Text
    subtitle: Text
    anchor: str
    listed: bool = True


@dataclass(frozen=True)
class Paragraph:
    """Running text. A ``"lead"`` stays on the page of what follows."""

    text: Text
    style: Literal["", "lead", "small", "formula"] = ""


@dataclass(frozen=True)
class Bullets:
    """A list."""

    lines: Sequence[Text]


@dataclass(frozen=True)
class Table:
    """``align`` has a letter for each column: "r" for numbers, "l" for words, "w" for words that take the spare room.

    The last ``totals`` rows are set apart. ``with_next`` keeps it on the page of what follows.
    """

    header: Sequence[Cell]
    align: str
    rows: Sequence[Sequence[Cell]]
    totals: int = 0
    with_next: bool = False


@dataclass(frozen=True)
class Picture:
    """An image, ``width`` points wide.

    ``with_next`` keeps it on the page of its legend, and ``may_shrink`` lets it fit what is left of a page.
    """

    data: bytes = field(repr=False)
    format: Literal["svg", "png"]
    width: float
    caption: Text
    with_next: bool = False
    may_shrink: bool = False


@dataclass(frozen=True)
class Banner:
    """The verdict."""

    state: State
    title: Text
    text: Text


@dataclass(frozen=True)
class Card:
    """A value that the reader came for, with a few lines under it."""

    label: Text
    value: str
    unit: str = ""
    lines: Sequence[Text] = ()
    state: State = ""


@dataclass(frozen=True)
class Cards:
    """Cards, three to a row."""

    cards: Sequence[Card]


@dataclass(frozen=True)
class Signatures:
    """Empty fields to sign in."""

    labels: Sequence[Text]


Block = Annex | Heading | Paragraph | Bullets | Table | Picture | Banner | Cards | Signatures
Blocks = Iterator[Block]


@dataclass(frozen=True)
class Document:
    """A whole report. ``footer`` names the program and the input on every page."""

    language: str
    title: Text
    subtitle: Text
    footer: Text
    blocks: Sequence[Block]


def picture(figure: Figure, caption: Text, *, with_next: bool = False) -> Picture:
    """A figure at its own size."""
    return Picture(as_svg(figure).encode(), "svg", round(figure.get_figwidth() * 72, 1), caption, with_next)


def plain(value: Any) -> Any:
    """A document or a part of one as lists and dicts, each with its ``kind``. Strings in tables become texts."""
    if isinstance(value, Table):
        header, *rows = (
            [Text.of(cell) if isinstance(cell, str) else cell for cell in row] for row in (value.header, *value.rows)
        )
        value = dataclasses.replace(value, header=header, rows=rows)
    if dataclasses.is_dataclass(value):
        return {"kind": type(value).__name__.lower(), **{key: plain(each) for key, each in vars(value).items()}}
    return [plain(each) for each in value] if isinstance(value, list | tuple) else value


def has_quoted(value: Any) -> bool:
    """Whether plain data holds any text that was not translated."""
    if isinstance(value, dict):
        return value.get("style") == "quoted" or any(map(has_quoted, value.values()))
    return isinstance(value, list) and any(map(has_quoted, value))
