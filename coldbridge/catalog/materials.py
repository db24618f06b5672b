"""Design values of materials and membranes, found by English or Polish name and density."""

import csv
import functools
import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from importlib import resources
from typing import Any

from coldbridge._base.errors import InputError, message_of
from coldbridge._base.messages import Figures, Joined, Message
from coldbridge._base.validation import one_of, positive
from coldbridge.constructions.layers import DeclaredLayer
from coldbridge.constructions.materials import Material

_WITH_DENSITY = re.compile(
    r"(.*?\S)[\s,(]*(?<![\d.,])(\d+(?:[.,]\d{1,2})?)\s*(?:kg\s*/\s*m[3³])?\s*\)?\s*", re.I | re.S
)
_PLAIN_LETTERS = str.maketrans({"ł": "l", "ø": "o", "đ": "d"})
_LISTED = 20


def words(text: str) -> tuple[str, ...]:
    """The words and numbers of a name, without case, accents or punctuation."""
    letters = unicodedata.normalize("NFKD", text.casefold()).translate(_PLAIN_LETTERS)
    plain = "".join(c for c in letters if not unicodedata.combining(c))
    return tuple(word.replace(",", ".") for word in re.findall(r"\d+(?:[.,]\d+)?|[^\W\d_]+|\+", plain))


@dataclass(frozen=True)
class Span:
    """A tabulated value: one number, or a range that may be open at one end."""

    low: float
    high: float

    @classmethod
    def parse(cls, text: str, number: Callable[[str], float] = float) -> "Span | None":
        """Read "20", "10-20", "<200", ">28" or "inf". An empty text is None."""
        text = text.strip()
        if not text:
            return None
        if text.casefold() in ("inf", "∞"):
            return cls(math.inf, math.inf)
        if text[0] in "<≤>≥":
            end = positive(number(text[1:].lstrip("= ")), Message("material_catalog.value"))
            return cls(0, end) if text[0] in "<≤" else cls(end, math.inf)
        ends = [
            positive(number(end), Message("material_catalog.value"))
            for end in re.split(r"(?<=\d)\s*[-–—÷]\s*(?=\d)", text, maxsplit=1)
        ]
        return cls(min(ends), max(ends))

    @property
    def value(self) -> float | None:
        """The number, unless this is a range."""
        return self.low if self.low == self.high else None

    def __str__(self) -> str:
        if self.value is not None:
            return f"{self.low:g}"
        if not self.low:
            return f"<{self.high:g}"
        return f">{self.low:g}" if math.isinf(self.high) else f"{self.low:g}-{self.high:g}"


@dataclass(frozen=True)
class Entry:
    """A row of a table of materials. A membrane has an ``sd`` in m instead of a conductivity."""

    name: str
    name_pl: str = ""
    group: str = ""
    density: Span | None = None
    conductivity: float | None = None
    specific_heat: float | None = None
    mu_dry: Span | None = None
    mu_wet: Span | None = None
    sd: float | None = None
    source: str = ""
    aliases: tuple[str, ...] = ()

    @classmethod
    def parse(cls, cells: Mapping[str, str], number: Callable[[str], float] = float) -> "Entry":
        """An entry from the texts of a row, by the names of the fields."""
        fields: dict[str, Any] = {}
        for key, text in cells.items():
            try:
                if key in ("density", "mu_dry", "mu_wet"):
                    fields[key] = Span.parse(text, number)
                elif key in ("conductivity", "specific_heat", "sd"):
                    fields[key] = positive(number(text), Message("material_catalog.value")) if text else None
                else:
                    fields[key] = tuple(filter(None, text.split("|"))) if key == "aliases" else " ".join(text.split())
            except InputError as error:
                raise InputError(Message("material_catalog.in_column", column=key, cause=message_of(error))) from error
        return cls(**fields)

    @functools.cached_property
    def spellings(self) -> tuple[tuple[str, ...], ...]:
        """The words of each name that it has."""
        return tuple(words(name) for name in (self.name, self.name_pl, *self.aliases) if name)

    @property
    def label(self) -> str:
        """The name, with the density if that is one number."""
        return f"{self.name} {self.density}" if self.density and self.density.value else self.name

    def has_density(self, density: float | None) -> bool:
        """Whether this is its density or within its range. None fits all."""
        return density is None or (self.density is not None and self.density.low <= density <= self.density.high)

    def to_dict(self) -> dict[str, Any]:
        """The row. Ranges and infinity are text, and a missing value is None."""
        row = {key: getattr(self, key) for key in self.__dataclass_fields__ if key != "aliases"}
        for key, value in row.items():
            if isinstance(value, Span):
                row[key] = str(value) if value.value in (None, math.inf) else value.value
        return row


@functools.cache
def built_in() -> tuple[Entry, ...]:
    """Every material and membrane that ships with the package."""
    folder = resources.files("coldbridge.catalog") / "data"
    texts = [(folder / name).read_text(encoding="utf-8") for name in ("materials.csv", "membranes.csv")]
    return tuple(Entry.parse(row) for text in texts for row in csv.DictReader(text.splitlines()))


def _readings(query: str, density: float | None) -> list[tuple[tuple[str, ...], float | None]]:
    """A query as a name alone and, if it ends in a number, as a name and a density."""
    readings = [(words(query), density)]
    if len(query) < 500 and (match := _WITH_DENSITY.fullmatch(query)):
        written = float(match[2].replace(",", "."))
        if density in (None, written):
            readings.append((words(match[1]), written))
    return readings


def _stem(word: str) -> str:
    """Without an ending, so that "cegła pełna" finds "mur z cegły pełnej" and "bricks" finds "brick"."""
    return re.sub(r"(?<=[a-z]{4})(?:[aeiouy]|(?<!s)s)$", "", word)


def search(query: str = "", *, table: Iterable[Entry] = ()) -> list[Entry]:
    """The entries in whose names or group every word of the query begins a word. A last number may be a density."""
    readings = [([_stem(word) for word in asked], density) for asked, density in _readings(query, None)]

    def fits(entry: Entry) -> bool:
        own = [word for spelling in (*entry.spellings, words(entry.group)) for word in spelling]
        return any(
            entry.has_density(density)
            and all(any(word == x if x[0].isdigit() else word.startswith(x) for word in own) for x in asked)
            for asked, density in readings
        )

    return [entry for entry in (*table, *built_in()) if fits(entry)]


def _whole_name(entries: Sequence[Entry], asked: tuple[str, ...]) -> list[Entry]:
    return [entry for entry in entries if any(sorted(asked) == sorted(spelling) for spelling in entry.spellings)]


def _short_name(entries: Sequence[Entry], asked: tuple[str, ...], density: float | None) -> list[Entry]:
    """What part of a name can safely mean. One word is too little: "wood" is not wood-chip concrete."""
    if len(asked) < 2:
        return []
    found = [entry for entry in entries if any(set(asked) <= set(spelling) for spelling in entry.spellings)]
    if len({entry.name for entry in found}) == 1:
        # A few words from the end of a long name describe it, and do not name it: "thin mortar" is no masonry.
        named = any(x[0] == asked[0] or 2 * len(asked) >= len(x) for x in found[0].spellings if set(asked) <= set(x))
        return [entry for entry in found if entry.has_density(density)] if named else []
    found = [entry for entry in found if entry.has_density(density)]
    if len(found) == 1:
        starts = any(spelling[: len(asked)] == asked for spelling in found[0].spellings)
        return found if starts and found[0].density and found[0].density.value else []
    return found


def find(
    query: str, density: float | None, table: Iterable[Entry], *, membranes: bool = False
) -> tuple[Entry, float | None]:
    """The one entry that a query means, and the density asked for. A whole name in the user's table comes first."""
    what = Message("material_catalog.membrane" if membranes else "material_catalog.material")
    if not isinstance(query, str) or not words(query):
        raise InputError(Message("material_catalog.no_name", what=what, value=query))
    rows = tuple(table) if isinstance(table, Iterable) else (table,)
    if not all(isinstance(row, Entry) for row in rows):
        raise InputError(Message("material_catalog.bad_table"))
    own, shipped = ([e for e in entries if (e.conductivity is None) == membranes] for entries in (rows, built_in()))
    readings = _readings(query, None if density is None else positive(density, Message("material_catalog.density")))
    tries = [
        ([entry for entry in _whole_name(entries, asked) if entry.has_density(wanted)], wanted)
        for entries in (own, shipped)
        for asked, wanted in readings
    ]
    # A whole name at a density that it does not have must not turn into some longer name that has it.
    if not any(_whole_name(own + shipped, asked) for asked, _ in readings):
        tries += [(_short_name(own + shipped, asked, wanted), wanted) for asked, wanted in readings]
    for found, wanted in tries:
        if len(found := list(dict.fromkeys(found))) == 1:
            return found[0], wanted
        if found:
            raise InputError(Message("material_catalog.ambiguous", name=query, candidates=_listed(found)))
    for text in (query, " ".join(readings[-1][0])):
        if near := [entry for entry in search(text, table=rows) if (entry.conductivity is None) == membranes]:
            code = "material_catalog.incomplete_at_density" if density else "material_catalog.incomplete"
            raise InputError(Message(code, name=query, density=density, what=what, candidates=_listed(near)))
    names = {" ".join(spelling): entry for entry in own + shipped for spelling in entry.spellings}
    close = [names[name].name for name in get_close_matches(" ".join(readings[-1][0]), names, n=1)]
    offer = Message("value.did_you_mean", name=close[0]) if close else ""
    unknown = Message("material_catalog.unknown", what=what, name=query)
    raise InputError(Joined([unknown, offer, Message("material_catalog.how_to_search")]))


def _listed(entries: Sequence[Entry]) -> str:
    def line(entry: Entry) -> str:
        value = f"λ = {entry.conductivity:g}" if entry.conductivity else f"s_d = {entry.sd:g} m"
        span = f"{entry.density} kg/m³" if entry.density and not entry.density.value else ""
        values = Joined([entry.name_pl, Figures(span), Figures(value), entry.source], ", ")
        return Joined([f'\n  "{entry.label}": ', values], "")

    more = ["\n  ", Message("material_catalog.more", count=len(entries) - _LISTED)] if len(entries) > _LISTED else []
    return Joined([*map(line, entries[:_LISTED]), *more], "")


def material(query: str, *, density: float | None = None, table: Iterable[Entry] = (), cup: str = "dry") -> Material:
    """The material of this English or Polish name, in any case and with or without accents, such as ``"EPS 20"``.

    An ambiguous name is refused with the candidates. A density or μ that the source gives as a range stays unset.

    Args:
        query: The name, and after it the density if the name has several.
        density: In kg/m³, instead of in the query. Nothing is interpolated.
        table: The user's own entries, from ``coldbridge.elements.read_materials``. They come before the built-in ones.
        cup: Which vapour resistance factor to take, the ``"dry"`` cup value or the ``"wet"``.
    """
    entry, wanted = find(query, density, table)
    factor = entry.mu_dry if one_of(cup, ("dry", "wet"), Message("material_catalog.cup")) == "dry" else entry.mu_wet
    return Material(
        entry.label,
        positive(entry.conductivity, Message("material_catalog.conductivity")),
        density=wanted or (entry.density.value if entry.density else None),
        specific_heat=entry.specific_heat,
        mu=factor.value if factor else None,
        source=entry.source,
    )


def membrane(query: str, *, table: Iterable[Entry] = ()) -> DeclaredLayer:
    """The foil, paper or paint of this name, as a layer with an s_d and no thermal resistance."""
    entry, _ = find(query, None, table, membranes=True)
    return DeclaredLayer(entry.name, 0.0, sd=entry.sd)
