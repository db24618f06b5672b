"""What a text says of places, read leniently: the page shows it at once, and while the file is still unfinished."""

import json
import math
import tomllib
from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache
from typing import Any

from coldbridge._base.characters import narrow
from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge.formats.quantities import ANGLE, CONDUCTIVITY, SHARE, TEMPERATURE, U_VALUE, has_unit, length_in
from coldbridge.formats.text import UNITS

Data = dict[str, Any]
_QUANTITIES = {each.unit: each for each in (ANGLE, CONDUCTIVITY, SHARE, TEMPERATURE)} | {"W/(m²·K)": U_VALUE}


@lru_cache(maxsize=8)
def parsed(text: str) -> Data | None:
    """The data of a text, which must not be changed, or None if it is no TOML."""
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError):
        return None


def key_in(table: Any, key: Any) -> Any:
    """A key as a table spells it."""
    if isinstance(table, Mapping) and isinstance(key, str) and key not in table:
        return next((own for own in table if own.casefold() == key.casefold()), key)
    return key


def lowered(table: Any) -> Data:
    """A table with its keys in lower case. Anything else counts as an empty one."""
    return {key.casefold(): value for key, value in table.items()} if isinstance(table, dict) else {}


def _in_unit(value: Any, unit: str) -> Any:
    """With each length that has a unit of its own as a number in that of the file."""
    if isinstance(value, dict):
        return {
            key: each if key.casefold() in ("fill", "materials") else _in_unit(each, unit)
            for key, each in value.items()
        }
    if isinstance(value, list):
        return [_in_unit(each, unit) for each in value]
    with suppress(InputError):
        return length_in(unit).read(value) if isinstance(value, str) and has_unit(value) else value
    return value


def unit_of(data: Data | None) -> str:
    """The file's unit of length."""
    unit = narrow(str(lowered(data).get("unit", "m"))).strip().casefold()
    return unit if unit in UNITS else "m"


def basis_of(data: Data | None) -> str:
    """All that decides which faces there are to fill."""
    top = lowered(data)
    if "cad" in top:
        return repr([unit_of(data), {k: v for k, v in lowered(top["cad"]).items() if k not in ("points", "voids")}])
    return repr([top.get(key) for key in ("unit", "junction", "constructions", "materials") if "junction" in top])


def measure_of(data: Data | None) -> str:
    """All that decides where a drawing's lines lie in the file's unit."""
    cad = lowered(lowered(data).get("cad"))
    return repr([unit_of(data), *(cad.get(key) for key in ("file", "unit", "scale"))])


def number_of(value: Any) -> float | None:
    """A number, also one in quotes."""
    try:
        number = float(value.replace(",", ".") if isinstance(value, str) else value)
    except (TypeError, ValueError, OverflowError):
        return None
    return number if math.isfinite(number) else None


def number_in(text: str, unit: str) -> float:
    """What was typed into a field with a unit of its own, in the field's unit."""
    if not has_unit(text):
        raise InputError(Message("editor.not_a_number", text=text))
    return (_QUANTITIES.get(unit) or length_in(unit)).read(text)


def points_of(value: Any) -> list[list[float]]:
    """A point of the plane or a list of them, as a list. Anything else is an empty one."""
    if not isinstance(value, list) or not value:
        return []
    rows = value if isinstance(value[0], list) else [value]
    points = [[n for n in map(number_of, row) if n is not None] if isinstance(row, list) else [] for row in rows]
    return points if all(len(point) == 2 for point in points) else []


def _list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else []


def _region(table: Data) -> Data:
    rings = [points_of(table.get("polygon")), *map(points_of, _list(table.get("holes")))]
    if len(box := points_of(table.get("box"))) == 2:
        (x0, y0), (x1, y1) = box
        rings = [[[x0, y0], [x1, y0], [x1, y1], [x0, y1]]]
    return {
        "fill": str(table.get("fill")),
        "rings": [] if "extent" in table or len(rings[0]) < 3 else [ring for ring in rings if len(ring) > 2],
        "box": "box" in table,
        "behind": table.get("behind") is True,
    }


def marks_of(data: Data | None) -> Data:
    """The places in a file. Lists keep their positions, with no points where an entry has none in the plane."""
    top = lowered(_in_unit(data, unit_of(data)))
    cad, reference = lowered(top.get("cad")), top.get("reference")
    references = reference if isinstance(reference, dict) else {"": reference}
    probes = top["probes"] if isinstance(top.get("probes"), dict) else {}
    return {
        "window": window if len(window := points_of(cad.get("window"))) == 2 else None,
        "picks": [
            {"fill": str(pick.get("fill")), "at": points_of(pick.get("at"))}
            for pick in map(lowered, _list(cad.get("points")))
        ],
        "lines": [points_of(line) for line in _list(cad.get("lines"))],
        "regions": [_region(lowered(region)) for region in _list(top.get("regions"))],
        "probes": [{"name": name, "at": at[0]} for name, given in probes.items() if (at := points_of(given))],
        "references": [{"system": key, "at": at[0]} for key, given in references.items() if (at := points_of(given))],
        "symmetry": [{k: number_of(v) for k, v in lowered(plane).items()} for plane in _list(top.get("symmetry"))],
        "ground": (number_of(lowered(top["ground"]).get("level")) or 0) if "ground" in top else None,
        "opening": [str(name) for name in _list(lowered(top.get("opening")).get("materials"))],
    }


@lru_cache(maxsize=2)
def outline_of(text: str) -> Data:
    """The text's data as JSON can hold it, and its places."""
    data = parsed(text)
    top = {k: lowered(v) if k in ("cad", "junction", "ground") else v for k, v in lowered(data).items()}
    unit = unit_of(data)
    return {
        "parses": data is not None,
        "data": json.loads(json.dumps(top, default=str), parse_constant=str),
        "unit": unit,
        "metres": UNITS[unit],
        "measure": measure_of(data),
        "marks": marks_of(data),
    }
