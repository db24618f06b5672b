"""Users' own tables of materials."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from coldbridge._base.errors import InputError, message_of
from coldbridge._base.files import PathLike, about
from coldbridge._base.messages import Message
from coldbridge.catalog.materials import Entry, Span, words
from coldbridge.constructions.materials import Material
from coldbridge.formats.quantities import CONDUCTIVITY, DENSITY, METRES, SPECIFIC_HEAT, split
from coldbridge.formats.tables.spreadsheets import Sheet, is_total, read_table

_HEADINGS = {
    "name": "name|material|material name|nazwa|nazwa materiału|materiał",
    "name_pl": "name pl|nazwa pl",
    "group": "group|grupa",
    "density": "density|bulk density|rho|ρ|gęstość|gęstość objętościowa",
    "conductivity": "conductivity|thermal conductivity|design conductivity|design thermal conductivity|lambda|λ|k"
    "|przewodność|przewodność cieplna|współczynnik przewodzenia ciepła|wsp przewodzenia ciepła",
    "specific_heat": "specific heat|specific heat capacity|c|cp|c p|ciepło właściwe",
    "mu": "mu|μ|vapour resistance factor|water vapour resistance factor|współczynnik oporu dyfuzyjnego",
    "mu_dry": "mu dry|μ dry",
    "mu_wet": "mu wet|μ wet",
    "sd": "sd|s d",
    "source": "source|źródło",
    "aliases": "aliases",
}
_FIELDS = {"".join(words(heading)): key for key, headings in _HEADINGS.items() for heading in headings.split("|")}
_UNITS = {
    "density": ["kgm3", "kgm"],  # A code page may have no ³.
    "conductivity": ["wmk", "wm1k1", "wmc"],
    "specific_heat": ["jkgk", "jkg1k1", "jkgc"],
    "sd": ["m"],
}
_QUANTITIES = {"density": DENSITY, "conductivity": CONDUCTIVITY, "specific_heat": SPECIFIC_HEAT, "sd": METRES}
_NOTHING = ("-", "–", "—", "n/a", "na", "null", "none")


def _heading(text: str) -> tuple[str | None, str]:
    """The field that a heading names, and the unit after it."""
    parts = words(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text))
    # A code page turns a Greek letter into "?". The unit still tells the column.
    for field in ("conductivity", "density"):
        if text.startswith("?") and "".join(parts) in _UNITS[field]:
            return field, ""
    for length in range(len(parts), 0, -1):
        key, rest = _FIELDS.get("".join(parts[:length])), parts[length:]
        # A symbol may follow the words, as in "Thermal conductivity λ".
        unit = "".join(rest[1:] if key and rest and _FIELDS.get(rest[0]) == key else rest)
        if key and (not unit or unit in _UNITS.get(key, ()) or (key in _UNITS and re.search(r"[(\[/]", text))):
            return key, unit
    return None, ""


def _is_header(cells: Sequence[str]) -> bool:
    return len({_heading(cell)[0] for cell in cells} - {None}) >= 2


def _columns(sheet: Sheet) -> dict[str, int]:
    columns: dict[str, int] = {}
    for index, text in enumerate(sheet.header):
        if (key := _heading(text)[0]) is None:
            continue
        if columns.setdefault(key, index) != index:
            raise InputError(
                about("table.column_twice", sheet.path, first=sheet.header[columns[key]], second=text, key=key)
            )
    if not (columns.keys() & {"name", "name_pl"} and columns.keys() & {"conductivity", "sd"}):
        found = ", ".join(f'"{text[:40]}"' for text in sheet.header[:12])
        raise InputError(about("table.missing_columns", sheet.path, found=found))
    return columns


def _factor(sheet: Sheet, heading: str) -> float:
    """What takes the bare numbers of a column to SI."""
    key, unit = _heading(heading)
    if key is None or not unit or unit in _UNITS[key]:
        return 1.0
    ends = (heading[start:] for start in range(min(len(heading), 100)))
    written = next((end for end in ends if "".join(words(end)) == unit), heading)
    try:
        return _QUANTITIES[key].converted(1, written.lstrip(" ,:"), heading)
    except InputError as error:
        raise InputError(about("table.wrong_unit", sheet.path, column=heading)) from error


def _entry(cells: dict[str, str], factors: dict[str, float], sheet: Sheet) -> Entry:
    """A row in SI. The unit of a cell wins over that of its heading."""
    factors, cells = dict(factors), dict(cells)
    for key in cells.keys() & _QUANTITIES:
        figures, unit = split(cells[key], sheet.number)
        if unit:
            factors[key], cells[key] = _QUANTITIES[key].converted(1, unit, cells[key]), figures
    entry = Entry.parse(cells, sheet.number)
    return replace(entry, **{key: _times(getattr(entry, key), x) for key, x in factors.items() if x != 1})


def _times(value: Span | float | None, factor: float) -> Any:
    if isinstance(value, Span):
        return Span(_times(value.low, factor), _times(value.high, factor))
    return value and float(f"{value * factor:.12g}")


class Rows(tuple[Entry, ...]):
    """The rows of a table. ``notes`` says what reading it inferred or skipped."""

    notes: tuple[str, ...] = ()


def read_materials(path: PathLike) -> Rows:
    """A table of one's own materials, in CSV or xlsx, for ``material(name, table=...)``."""
    sheet = read_table(path, is_header=_is_header)
    columns, notes, entries = _columns(sheet), list(sheet.notes), []
    factors = {key: _factor(sheet, sheet.header[index]) for key, index in columns.items()}
    if unknown := [f'"{text}"' for index, text in enumerate(sheet.header) if text and index not in columns.values()]:
        notes.append(about("table.columns_skipped", sheet.path, columns=", ".join(unknown)))
    for row in sheet.rows:
        place = sheet.place(row)
        cells = {key: row.cells[i] for key, i in columns.items() if row.cells[i].casefold() not in ("", *_NOTHING)}
        name = cells.get("name") or cells.get("name_pl") or next(filter(None, row.cells), "")
        if is_total(name):
            notes.append(Message("table.total_skipped", place=place, word=name, at=place.at))
            continue
        if not cells.keys() & {"conductivity", "sd"}:
            notes.append(Message("table.row_skipped", place=place, at=place.at))
            continue
        if cells.keys() >= {"conductivity", "sd"}:
            notes.append(Message("table.sd_skipped", place=place, at=place.at))
            del cells["sd"]
        if mu := cells.pop("mu", None):
            cells = {"mu_dry": mu, "mu_wet": mu} | cells
        cells["source"] = ", ".join(filter(None, (cells.get("source"), sheet.path.name)))
        try:
            if not words(cells.setdefault("name", cells.get("name_pl", ""))):
                raise InputError(Message("table.no_name"))
            entries.append(entry := _entry(cells, factors, sheet))
            if entry.conductivity:
                Material(entry.name, entry.conductivity)
        except InputError as error:
            raise InputError(Message("file.in_file", at=place.at, file=place, cause=message_of(error))) from error
    if not entries:
        raise InputError(about("table.no_material", sheet.path))
    table = Rows(entries)
    table.notes = tuple(notes)
    return table
