"""Bare numbers that look as if they were meant in another unit, and what a starter file has left undecided."""

from collections.abc import Iterator, Sequence
from typing import Any

from coldbridge._base.messages import Figures, FilePlace, Joined, Message
from coldbridge.catalog.materials import words
from coldbridge.formats.detail.measures import Doubt
from coldbridge.formats.detail.schema import Key, path_of
from coldbridge.formats.detail.toml_places import line_of
from coldbridge.formats.quantities import CONDUCTIVITY, Quantity
from coldbridge.formats.text import parse_number
from coldbridge.geometry.detail.detail import Detail
from coldbridge.geometry.model.frames.placeholders import is_placeholder

_INSULATION = {
    *("eps", "xps", "pir", "pur", "polyiso", "insulation", "wool", "mineral wool", "glass wool", "rock wool"),
    *(" ".join(words(name)) for name in ("styropian", "wełna", "wełna mineralna", "izolacja", "ocieplenie")),
}
_MOST_OF_INSULATION = 0.15
_MOST_NAMED = 20

Keys = tuple[Key, ...]


def notes_on(doubts: Sequence[Doubt], data: dict[str, Any], text: str, file: str) -> list[str]:
    """A note for each doubt, and for each insulation that conducts as none does. A ``unit.suspect`` fails a check."""
    found: dict[Keys, tuple[Any, Quantity, str]] = {}
    for doubt in doubts[:_MOST_NAMED]:
        for keys, given in _values(data):
            if given == doubt.given and doubt.key.casefold() in (str(key).casefold() for key in keys):
                code = "unit.suspect" if doubt.quantity.on_scale else "unit.unusual"
                found.setdefault(tuple(keys[:-1] if isinstance(keys[-1], int) else keys), (given, doubt.quantity, code))
    found |= {keys: (given, CONDUCTIVITY, "unit.suspect") for keys, given in _conducting_insulation(data)}
    notes: list[str] = []
    for keys, (given, quantity, code) in found.items():
        line, path = line_of(text, keys), path_of(keys)
        place = Joined([file, Message("detail_file.line", line=line) if line else "", path], ", ")
        other = "mW/(m·K)" if quantity is CONDUCTIVITY and _bare(given) > 3 else quantity.other
        other = "K" if quantity.on_scale and _bare(given) > 200 else other
        fields = {"place": place, "value": Figures(str(given)), "typed": str(given), "unit": quantity.unit}
        notes.append(Message(code, at=FilePlace(file, path, line), other=other, **fields))
    return notes


def own_notes(notes: Sequence[str], detail: Detail) -> list[str]:
    """The notes of a file. A starter file's question goes once it is answered, and until then fails a check."""
    unknown = any(is_placeholder(region.fill) for region in detail.regions)
    still_open = {
        Message("drawing.ground_undecided"): detail.ground is None,
        Message("drawing.scale_undecided"): True,
        Message("drawing.material_undecided"): unknown and not detail.frame,  # A frame has a check of its own.
    }
    questions: dict[str, str] = {question: question for question in still_open}
    answered = {question for question, is_open in still_open.items() if not is_open}
    return [questions.get(note, note) for note in notes if note not in answered]


def _values(data: Any, keys: Keys = ()) -> Iterator[tuple[Keys, Any]]:
    if isinstance(data, dict | list):
        for key, inner in data.items() if isinstance(data, dict) else enumerate(data):
            yield from _values(inner, (*keys, key))
    else:
        yield keys, data


def _bare(given: Any) -> float:
    """A number without a unit, quoted or not. Anything else counts as 0."""
    if isinstance(given, str):
        return parse_number(given) if given.strip().replace(",", "", 1).replace(".", "", 1).isdecimal() else 0.0
    return given if isinstance(given, int | float) else 0.0


def _conducting_insulation(data: dict[str, Any]) -> Iterator[tuple[Keys, Any]]:
    for keys, given in _values({key: table for key, table in data.items() if key.casefold() == "materials"}):
        name = " ".join(word for word in words(str(keys[1])) if not word.isdigit())
        is_conductivity = len(keys) == 2 or str(keys[2]).casefold() == "conductivity"
        if is_conductivity and name in _INSULATION and _bare(given) > _MOST_OF_INSULATION:
            yield keys, given
