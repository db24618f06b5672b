"""Which fill a layer, a solid or a physical group gets."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Literal

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Joined, Message
from coldbridge._base.validation import did_you_mean
from coldbridge.constructions.materials import Material
from coldbridge.formats.cad.units import Coordinates, Unit, listing, names_of, quoted
from coldbridge.geometry.detail.fills import Fill

Assigned = Fill | Literal["ignore"]
IGNORE: Literal["ignore"] = "ignore"
_PROPERTIES = ("colour", "linetype", "block", "hatch")
"""A later one wins over an earlier one."""
_PARTS = {
    "layer": ("cad.layer", "cad.layers"),
    "solid": ("cad.solid", "cad.solids"),
    "part": ("cad.part", "cad.parts"),
    "group": ("cad.group", "cad.groups"),
}


@dataclass(frozen=True)
class Tag:
    """What a pattern can match.

    Attributes:
        names: A layer; the groups of a cell; or the parts of a solid's name, the assembly first.
        number: A further name that is unique, such as "solid 3".
        colour: Each spelling of its colour, the usual one first.
        hidden: On a layer that is off or frozen.
        built: It is a part of a building model, so no name makes it an annotation or air.
        conductivity: In W/(m·K), if the model states it.
        mixed: It is of several materials, and the model does not say where each lies.
    """

    names: tuple[str, ...]
    number: str = ""
    colour: tuple[str, ...] = ()
    linetype: tuple[str, ...] = ()
    block: tuple[str, ...] = ()
    hatch: tuple[str, ...] = ()
    hidden: bool = False
    built: bool = False
    conductivity: float | None = None
    mixed: bool = False

    @property
    def name(self) -> str:
        """What messages call it."""
        return self.names[-1] if self.names else self.number


@dataclass(frozen=True)
class Choice:
    """A fill, and the name under which messages list what got it."""

    fill: Assigned
    label: str


def colour_names(rgb: Iterable[int]) -> tuple[str, ...]:
    """The spellings of a colour."""
    code = "#" + "".join(f"{part:02x}" for part in rgb)
    words = {"#ff0000": "red", "#ffff00": "yellow", "#00ff00": "green", "#00ffff": "cyan", "#0000ff": "blue"}
    words |= {"#ff00ff": "magenta", "#ffffff": "white", "#000000": "black"}
    return (code, words[code]) if code in words else (code,)


def name_of(fill: Fill) -> Message:
    """A fill as messages give it."""
    return quoted(fill.name) if fill else Message("cad.nothing")


def fill_at(fill: Fill, point: Coordinates, unit: Unit) -> Message:
    """A fill with its place."""
    return Message("cad.fill_at", at=point, fill=name_of(fill), place=unit.place(point))


def overlap_of(over: Fill, under: Fill, size: Message) -> Message:
    """Two fills, and the size and place of what they share."""
    return Message("cad.overlap", at=size.at, over=name_of(over), under=name_of(under), size=size)


def word_for(part: str, *, several: bool = False) -> Message:
    """What messages call a layer, a solid, a part or a group."""
    return Message(_PARTS[part][several])


def _fold(text: str) -> str:
    return unicodedata.normalize("NFC", text).strip().casefold()


@cache
def _parsed(pattern: str) -> tuple[str, re.Pattern[str], tuple[bool, int]]:
    """The property that a pattern is about, its expression, and how specific it is."""
    kind, colon, rest = _fold(pattern).partition(":")
    kind = "colour" if kind == "color" else kind
    kind, text = (kind, rest.strip()) if colon and kind in _PROPERTIES else ("", _fold(pattern))
    first, *others = (".".join(map(re.escape, part.split("?"))) for part in text.split("*"))
    # Atomic groups keep a pattern with many stars from backtracking.
    expression = first + "".join(f"(?>.*?{part})" for part in others[:-1]) + "".join(f".*{p}" for p in others[-1:])
    literal = len(re.sub(r"[*?]", "", text))
    return kind, re.compile(expression, re.DOTALL), (literal == len(text), literal)


class Chooser:
    """Gives tags their fills, and remembers what the user should hear of that.

    Args:
        fills: By pattern.
        named: Fills that go to whatever has their very name and matches no pattern.
    """

    def __init__(self, fills: Mapping[str, Assigned], named: Iterable[Fill] = ()) -> None:
        self._fills = fills
        self._named = {_fold(fill.name): fill for fill in named if fill}
        self._chosen: dict[Tag, Choice | None] = {}
        self._used: set[str] = set()
        self._remarks: dict[str, list[Message]] = defaultdict(list)

    def __call__(self, tag: Tag) -> Choice | None:
        if tag not in self._chosen:
            self._chosen[tag] = self._choose(tag)
        return self._chosen[tag]

    def _choose(self, tag: Tag) -> Choice | None:
        ranks = {pattern: rank for pattern in self._fills if (rank := self._rank(pattern, tag))}
        self._used.update(ranks)
        if tag.hidden and not any(not _parsed(pattern)[0] and _parsed(pattern)[2][0] for pattern in ranks):
            self._remarks["cad.hidden_layers"].append(quoted(tag.name))
            return Choice(IGNORE, tag.name)
        if not ranks:
            fill = next((self._named[_fold(name)] for name in tag.names[::-1] if _fold(name) in self._named), None)
            if fill:
                self._remarks["cad.filled_by_name"].append(quoted(tag.name))
            elif tag.conductivity:
                fill = Material(tag.name, tag.conductivity, source=Message("cad.model_as_source"))
                self._remarks["cad.filled_from_model"].append(
                    Message("cad.name_and_conductivity", name=tag.name, conductivity=tag.conductivity)
                )
            return Choice(fill, tag.name) if fill else None
        by_name = {pattern: rank for pattern, rank in ranks.items() if rank[0] == 1}
        if by_name and self._fills[max(by_name, key=by_name.__getitem__)] == IGNORE:
            ranks = by_name
        best = max(ranks, key=ranks.__getitem__)
        for pattern, rank in ranks.items():
            if self._fills[pattern] == self._fills[best]:
                continue
            if rank == ranks[best]:
                raise InputError(Message("cad.ambiguous_patterns", name=tag.name, first=best, second=pattern))
            if rank[:3] == ranks[best][:3] and not _parsed(best)[2][0] and _parsed(pattern)[2][1]:
                self._remarks["cad.longest_pattern"].append(Message("cad.taken_as", name=tag.name, pattern=best))
        return Choice(self._fills[best], best if _parsed(best)[0] else tag.name)

    def _rank(self, pattern: str, tag: Tag) -> tuple[int, ...] | None:
        kind, expression, (exact, literal) = _parsed(pattern)
        names = getattr(tag, kind) if kind else ("/".join(tag.names), *tag.names, tag.number * (exact or not tag.names))
        matching = [depth for depth, name in enumerate(names) if name and expression.fullmatch(_fold(name))]
        if not matching:
            return None
        if not (kind or literal):
            return (0, 0, 0, 0, 0)
        if kind:
            return (3 if self._fills[pattern] == IGNORE else 2, _PROPERTIES.index(kind), 0, exact, literal)
        # A whole path is as specific as a number; a pattern that only fits it across its slashes is least so.
        depth = len(names) if matching == [0] and exact else max(matching)
        return (1, 0, depth, exact, literal)

    def ignores(self, tag: Tag) -> bool:
        """Whether it is left out."""
        return (choice := self(tag)) is not None and choice.fill == IGNORE

    def notes(self) -> list[Message]:
        """What was inferred, and the patterns that nothing matched."""
        notes = [Message(code, names=listing(names, ", ")) for code, names in self._remarks.items()]
        if idle := self._idle():
            notes.append(Message("cad.unused_patterns", patterns=names_of(idle)))
        return notes

    def _idle(self) -> list[str]:
        return [pattern for pattern, fill in self._fills.items() if pattern not in self._used and fill != IGNORE]

    def unfilled(self, part: str, sizes: Mapping[str, str]) -> InputError:
        """The error for what has a size and no fill. ``part`` is as in `word_for`."""
        found = listing(
            Message("cad.name_and_size", at=getattr(size, "at", None), name=name, size=size)
            for name, size in sizes.items()
        )
        sentences = [Message("cad.no_fill", at=found.at, part=word_for(part, several=len(sizes) > 1), names=found)]
        for pattern in self._idle()[:3]:
            offer = did_you_mean(pattern.strip("*"), sizes)
            sentences.append(Message("cad.no_match", pattern=pattern))
            sentences += [offer] if offer.code == "value.did_you_mean" else []
        return InputError(Joined(sentences))
