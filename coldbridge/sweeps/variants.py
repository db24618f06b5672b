"""Which variants to solve: lists of values, ranges, and the rows of a table."""

import difflib
import itertools
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np

from coldbridge._base import limits
from coldbridge._base.errors import InputError, message_of
from coldbridge._base.files import PathLike, about
from coldbridge._base.messages import FilePlace, Joined, Message
from coldbridge.formats.detail.document import Document
from coldbridge.formats.tables.spreadsheets import is_total, read_table
from coldbridge.formats.text import parse_number
from coldbridge.sweeps.keys import Place, dotted, locate, paths_of

Inputs = dict[str, Any]
RESERVED = ("status", "reason")
_COUNT = Message("sweep.count")


@dataclass(frozen=True)
class Variants:
    """Every combination of one row from each axis. The last axis changes fastest."""

    axes: Sequence[Sequence[Inputs]]

    def __post_init__(self) -> None:
        if not self.axes or not all(self.axes):
            raise InputError(Message("sweep.no_variants"))
        limits.enforce("variants", math.prod(map(len, self.axes)), _COUNT)
        names = self.names
        for name in names:
            if not isinstance(name, str) or name in RESERVED:
                raise InputError(Message("sweep.bad_name", name=name))
            if names.count(name) > 1:
                raise InputError(Message("sweep.varied_twice", name=name))

    @property
    def names(self) -> list[str]:
        """Of all inputs."""
        return [name for axis in self.axes for name in dict.fromkeys(key for row in axis for key in row)]

    def values(self, name: str) -> list[Any]:
        """What one input is set to."""
        return [row[name] for axis in self.axes for row in axis if name in row]

    def __len__(self) -> int:
        return math.prod(map(len, self.axes))

    def __iter__(self) -> Iterator[Inputs]:
        return ({name: value for row in rows for name, value in row.items()} for rows in itertools.product(*self.axes))


def _listed(values: Iterable[Any]) -> list[Any]:
    """An endless iterator is refused too."""
    found = list(itertools.islice(values, limits.limit("variants") + 1))
    limits.enforce("variants", len(found), Message("sweep.count_so_far"))
    return found


def _plain(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic) else value


def from_python(given: Any) -> Variants:
    """The variants of a mapping from names to values, of rows, or of a data frame."""
    if isinstance(given, Mapping):
        lists = {
            name: _listed(values) if isinstance(values, Iterable) and not isinstance(values, str) else [values]
            for name, values in given.items()
        }
        return Variants([[{name: _plain(value)} for value in values] for name, values in lists.items()])
    if hasattr(given, "to_dict") and hasattr(given, "columns"):
        given = given.to_dict("records")
    rows = _listed(given) if isinstance(given, Iterable) else [given]
    if not all(isinstance(row, Mapping) for row in rows):
        raise InputError(Message("sweep.bad_variants"))
    return Variants([[{name: _plain(value) for name, value in row.items()} for row in rows]])


def in_file(variants: Variants, document: Document) -> tuple[Variants, list[Place]]:
    """The variants with their names and values as a detail file has them."""
    places = {name: locate(document, name) for name in variants.names}
    axes = [[{places[n].name: places[n].read(v) for n, v in row.items()} for row in axis] for axis in variants.axes]
    return Variants(axes), list(places.values())


def split_option(option: str, flag: str, example: str) -> tuple[str, str]:
    """The two sides of ``KEY=VALUES``."""
    key, _, values = (side.strip() for side in option.partition("="))
    if not key or not values:
        raise InputError(Message("sweep.bad_option", flag=flag, example=example, text=option))
    return key, values


def parse_values(text: str) -> list[Any]:
    """The values of ``A,B,C``, of ``A;B;C`` or of ``START:STOP:STEP``. Those of a list are left as text."""
    if ":" in text and re.fullmatch(r"[-+−\d\s.,;:eE]+", text):
        return _range(text)
    words = [word.strip() for word in text.split(";" if ";" in text else ",")]
    if ";" not in text and any(re.fullmatch(r"0\d+", word) for word in words[1:]):
        raise InputError(Message("sweep.decimal_commas", text=text))
    return words[:-1] if text.endswith(";") else words


def _range(text: str) -> list[Any]:
    if text.count(":") != 2 or re.search("[,;]", text):
        raise InputError(Message("sweep.bad_range", text=text))
    numbers = [parse_number(word) for word in text.split(":")]
    if not all(map(math.isfinite, numbers)):
        raise InputError(Message("sweep.number_too_large", text=text))
    start, stop, step = (Decimal(repr(number)) for number in numbers)
    if not step or (stop - start) / step < 0:
        raise InputError(Message("sweep.endless_range", text=text))
    limits.enforce("variants", float((stop - start) / step + 1), _COUNT)
    values = (start + index * step for index in range(int((stop - start) / step) + 1))
    return [int(value) if value == int(value) and abs(value) < 10**15 else float(value) for value in values]


def _known(document: Document, heading: str) -> Place | None:
    try:
        return locate(document, heading)
    except InputError:
        return None


def _place_or_label(document: Document, heading: str) -> Place | None:
    """The place that a column sets. A heading that is nearly a key is refused, so that no slip passes for a label."""
    words = heading.casefold()
    tables = [key.casefold() for key, value in document.data.items() if isinstance(value, dict | list)]
    head, dot, _ = words.partition(".")
    if words == "f_rsi" or (
        dot and head in ("psi", "chi", "l", "u", "coupling", "effective", "equivalent_layer", "checks")
    ):
        raise InputError(Message("sweep.heading_is_result", heading=heading))
    if dot and difflib.get_close_matches(head.strip(), [*tables, "ground"], cutoff=0.75):
        return locate(document, heading)
    place = _known(document, heading)
    if place and (place.present is not None or place.name in ("name", "extrude")):
        return place
    for steps in paths_of(document):
        path = dotted(steps)
        own = len(steps) > 1 and words == str(steps[-1]).casefold() and words not in ("name", "type", "kind", "source")
        if own or (len(steps) > 1 and difflib.SequenceMatcher(None, words, path.casefold()).ratio() > 0.85):
            raise InputError(Message("sweep.heading_nearly_key", heading=heading, file=document.path, path=path))
    return None


def from_table(path: PathLike, document: Document) -> tuple[list[Inputs], list[Place], list[str]]:
    """The rows of a CSV file or a workbook, the places that its columns set, and notes on how it was read."""
    tables = "|".join(map(re.escape, document.data))
    sheet = read_table(
        path, is_header=lambda cells: any(re.fullmatch(rf"({tables})\.[^,;\t|]+", c, re.I) for c in cells)
    )
    try:
        if "" in sheet.header:
            raise InputError(Message("sweep.no_heading", number=sheet.header.index("") + 1))
        places = [_place_or_label(document, heading) for heading in sheet.header]
        names = [place.name if place else heading for place, heading in zip(places, sheet.header, strict=True)]
        if twice := next((name for name in names if names.count(name) > 1), None):
            raise InputError(Message("sweep.heading_twice", heading=twice))
        if not any(place and place.name.casefold() != "name" for place in places):
            raise InputError(Message("sweep.only_labels", file=document.path))
        if not sheet.rows:
            raise InputError(Message("sweep.no_rows"))
    except InputError as error:
        raise InputError(about("file.in_file", sheet.path, cause=message_of(error))) from error
    limits.enforce("variants", len(sheet.rows), _COUNT)
    rows = []
    for row in sheet.rows:
        where, at = sheet.place(row), FilePlace(str(sheet.path), line=row.line)
        if row is sheet.rows[-1] and is_total(row.cells[0]):
            raise InputError(Message("sweep.row_of_totals", at=at, place=where, word=row.cells[0]))
        inputs = {}
        for name, place, cell in zip(names, places, row.cells, strict=True):
            try:
                inputs[name] = place.read(cell, sheet.number) if place else cell
            except InputError as error:
                raise InputError(
                    Message("sweep.in_column", at=at, place=where, column=name, cause=message_of(error))
                ) from error
        rows.append(inputs)
    others = (name for name, place in zip(names, places, strict=True) if not place)
    labels = Joined((Message("sweep.label", name=name) for name in others), ", ")
    notes = [Message("sweep.labels", at=FilePlace(str(sheet.path)), file=sheet.path.name, labels=labels)]
    return rows, [place for place in places if place], [*sheet.notes, *(notes if labels else [])]
