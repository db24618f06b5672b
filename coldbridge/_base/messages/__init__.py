"""Notes, failed checks and errors as values. The folders beside this file hold their texts, one for each language.

A code is ``subject.name``: the key ``name`` in the file ``subject.toml``. A text has its fields in braces, with
Python's format specifications, and ``{at}`` is the place.
"""

import numbers
import string
import tomllib
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Literal, Self

from coldbridge._base.characters import printable

FOLDER = Path(__file__).parent
Piece = tuple[Literal["words", "figures", "name", "untranslated"], str]
"""A part of a text: our words, numbers as Python writes them, what is taken letter for letter, or English for want
of a translation."""


class Figures(str):
    """Numbers with their units and brackets, such as ``(0.5, -1) m``. Each language gives them its own marks."""

    __slots__ = ()


def show(point: Iterable[float]) -> Figures:
    """A point in metres, as messages give it."""
    return Figures("(" + ", ".join(f"{round(float(c), 6) + 0.0:.12g}" for c in point) + ") m")


@dataclass(frozen=True)
class FilePlace:
    """A place in a file. ``key`` is a dotted path, and lines count from 1."""

    file: str
    key: str | None = None
    line: int | None = None


Place = tuple[float, ...] | FilePlace
"""A point in the detail's own coordinates, in metres, or a place in a file."""


class Message(str):
    """Its English text as a ``str``, with the values that text in any language is made from.

    A field is a number, ``Figures``, another message, or anything else, whose text is never translated. A message
    with the field ``cause`` only puts a setting round that one, and takes its code and its fields.

    Attributes:
        code: What it says. A code keeps its meaning from release to release, though its text may be reworded.
        fields: The values in its text.
        at: The place that it concerns, if it has one.
    """

    code: str
    fields: Mapping[str, Any]
    at: Place | None

    def __new__(cls, code: str, /, *, at: Iterable[float] | FilePlace | None = None, **fields: Any) -> Self:
        place = at if at is None or isinstance(at, FilePlace) else tuple(round(float(c), 9) + 0.0 for c in at)
        own = fields if not isinstance(place, tuple) else {**fields, "at": show(place)}
        self = super().__new__(cls, "".join(text for _, text in _filled(english(code), own, None)))
        cause = fields["cause"] if isinstance(fields.get("cause"), Message) else None
        self.code, self.fields = (cause.code, cause.fields) if cause else (code, fields)
        self.at = cause.at if cause and place is None else place
        self._own = (code, own)
        return self

    _own: tuple[str, Mapping[str, Any]]

    def pieces(self, text_of: Callable[[str], str | None]) -> Iterator[Piece]:
        """Its text in the language that gives ``text_of`` a code, or None if it has none."""
        if (text := text_of(self._own[0])) is None:
            yield "untranslated", str(self)
        else:
            yield from _filled(text, self._own[1], text_of)

    def __repr__(self) -> str:
        return printable(super().__repr__(), spelt=False)

    def __reduce__(self) -> tuple[Any, ...]:
        # A field can be any object of the user's, which need not survive the way to another process.
        return _restored, (type(self), str(self), _portable(vars(self)))


class Joined(Message):
    """Messages or names, one after another. Its code and its place are those of its first message."""

    parts: tuple[str, ...]
    separator: str

    def __new__(cls, parts: Iterable[str], separator: str = " ") -> Self:
        kept = tuple(part for part in parts if part)
        self = str.__new__(cls, separator.join(kept))
        self.parts, self.separator = kept, separator
        first = next((part for part in kept if isinstance(part, Message)), None)
        self.code, self.fields, self.at = (first.code, first.fields, first.at) if first else (GIVEN, {}, None)
        return self

    def pieces(self, text_of: Callable[[str], str | None]) -> Iterator[Piece]:
        for index, part in enumerate(self.parts):
            for each in (self.separator, part)[not index :]:
                yield from each.pieces(text_of) if isinstance(each, Message) else [_piece(each, "")]


GIVEN = "given"
"""The code of a text that the user wrote."""


def relocated(text: str, move: Callable[[Any], Iterable[float]]) -> str:
    """A message about a point of a section, with that point moved into space."""
    if not isinstance(text, Message) or isinstance(text, Joined) or not isinstance(text.at, tuple) or len(text.at) != 2:
        return text
    return Message(text.code, at=move(text.at), **text.fields)


def parts_of(text: str) -> Iterator[str]:
    """The single messages in a text."""
    if isinstance(text, Joined):
        for part in text.parts:
            yield from parts_of(part)
    else:
        yield text


@cache
def catalog(language: str, subject: str) -> Mapping[str, str]:
    """The texts of one subject, by their codes."""
    texts = tomllib.loads((FOLDER / language / f"{subject}.toml").read_text("utf-8"))
    return {f"{subject}.{name}": text for name, text in texts.items()}


def whole_catalog(language: str) -> dict[str, str]:
    """All texts of a language that comes with the package."""
    files = sorted((FOLDER / language).glob("*.toml"))
    return {code: text for file in files for code, text in catalog(language, file.stem).items()}


def english(code: str) -> str:
    """The English text of a code."""
    return catalog("en", code.partition(".")[0])[code]


@cache
def _parsed(text: str) -> tuple[tuple[str, str | None, str | None, str | None], ...]:
    return tuple(string.Formatter().parse(text))


def _filled(text: str, fields: Mapping[str, Any], text_of: Callable[[str], str | None] | None) -> Iterator[Piece]:
    for words, name, specification, conversion in _parsed(text):
        yield "words", words
        if name is None:
            continue
        if conversion:
            yield "name", repr(fields[name])
        elif text_of and isinstance(fields[name], Message):
            yield from fields[name].pieces(text_of)
        else:
            yield _piece(fields[name], specification or "")


def _piece(value: Any, specification: str) -> Piece:
    return "figures" if isinstance(value, numbers.Real | Figures) else "name", format(value, specification)


class _Shown:
    """What is left of an object in another process: the two ways in which a text can show it."""

    def __init__(self, value: Any) -> None:
        self._text, self._repr = str(value), repr(value)

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return self._repr


def _portable(value: Any) -> Any:
    if type(value) is dict:
        return {key: _portable(item) for key, item in value.items()}
    if type(value) is tuple:
        return tuple(map(_portable, value))
    return value if isinstance(value, str | numbers.Real | FilePlace | Path | _Shown | None) else _Shown(value)


def _restored(kind: type[Message], text: str, attributes: Mapping[str, Any]) -> Message:
    message = str.__new__(kind, text)
    vars(message).update(attributes)
    return message
