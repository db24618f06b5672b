"""Numbers typed with their unit.

Units are read as builders write them: all after a slash is below the line, and "mK" is a metre times a kelvin. A
general library of units reads "W/mK" as watts for each millikelvin.
"""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

from coldbridge._base.characters import narrow
from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge.formats.text import UNITS, parse_number

_Powers = tuple[int, ...]
"""Of the kilogram, the metre, the second, the kelvin and the degree of angle."""

_FOOT, _BTU = UNITS["ft"], 1055.05585262
_KINDS: dict[_Powers, dict[str, float]] = {
    (0, 1, 0, 0, 0): {**UNITS, "μm": 1e-6, "um": 1e-6, "dm": 0.1, "km": 1e3, "yd": 3 * _FOOT}
    | dict.fromkeys(("inch", "inches", '"'), UNITS["in"])
    | dict.fromkeys(("foot", "feet", "'"), _FOOT),
    (0, 2, 0, 0, 0): {"sqm": 1, "sqft": _FOOT**2, "sqin": UNITS["in"] ** 2},
    (0, 3, 0, 0, 0): {"l": 1e-3, "cuft": _FOOT**3},
    (1, 0, 0, 0, 0): {"kg": 1, "g": 1e-3, "lb": 0.45359237, "lbs": 0.45359237},
    (0, 0, 1, 0, 0): {"s": 1, "min": 60, "h": 3600, "hr": 3600, "d": 86400, "day": 86400},
    (0, 0, 0, 1, 0): {"k": 1, "c": 1, "f": 5 / 9},
    (0, 0, 0, 0, 1): {"°": 1},
    (1, 2, -2, 0, 0): {"j": 1, "kj": 1e3, "kcal": 4186.8, "btu": _BTU},
    (1, 2, -3, 0, 0): {"w": 1, "milliwatt": 1e-3, "kw": 1e3, "btuh": _BTU / 3600},
    (0, 1, -1, 0, 0): {"mph": 0.44704},
    (0, 3, -1, 0, 0): {"cfm": _FOOT**3 / 60},
    (1, -3, 0, 0, 0): {"pcf": 0.45359237 / _FOOT**3},
    (0, 0, -1, 0, 0): {"ach": 1 / 3600},
    (0, 0, 0, 0, 0): {"%": 0.01},
}
_SYMBOLS = {symbol: (size, powers) for powers, sizes in _KINDS.items() for symbol, size in sizes.items()}
_FACTOR = re.compile(rf"({'|'.join(sorted(_SYMBOLS, key=len, reverse=True))})(?:\^?(-1|-?[23]))?|(/)|[ ·⋅∙•*×.()\[\]-]")
_RESPELT = (
    (r"mW", "milliwatt"),
    (r"(?i)(?<=[/(])km", "K m"),
    (r"[−–]", "-"),
    (r"[”“]|′′|''", '"'),
    (r"[′’]", "'"),
    (r"(?i)deg(rees?)?\.?", "°"),
    (r"(?i)° ?(?=[cfk])", ""),
    (r"(?i)\bper\b|^1 ?/", "/"),
    (r"(?i)\b(sq|cu)\.? ", r"\1"),
)
_ZEROS = {"c": 0.0, "k": 273.15, "f": 32.0}
"""What each scale reads at 0 °C."""
_DIGITS = r"(?:\d+(?:[.,]\d+)?|[.,]\d+)(?:[eE][+-]?\d+)?"
_MIXED = r"(?:(?P<whole>\d{1,9})[ -])?(?P<above>\d{1,3})[/⁄](?P<below>[1-9]\d{0,2})"
_IMPERIAL = re.compile(
    rf"(?P<sign>[-+−]?)(?:(?P<feet>\d{{1,9}}) ?(?:'|′|’|ft)[ -]*)?(?:{_MIXED}|(?P<inches>{_DIGITS})) ?"
    r"(?:\"|″|”|''|in\.?|inch|inches)",
    re.ASCII,
)
_LONGEST = 80


@dataclass(frozen=True)
class Quantity:
    """What a key holds.

    Attributes:
        unit: That of a bare number.
        other: One more in which it is often given.
        usual: A bare number outside this range may be in the other unit.
        meant_above: One above this is too large for that, and so is meant as it stands.
        on_scale: Whether it is a temperature, whose zero depends on the unit.
        also: A unit of another dimension, in which the same bare number may stand.
    """

    unit: str
    other: str
    usual: tuple[float, float] = (-float("inf"), float("inf"))
    meant_above: float = float("inf")
    on_scale: bool = False
    also: str = ""

    def read(self, text: str, number: Callable[[str], float] = parse_number) -> float:
        """The value of a text in ``unit``, whether it has a unit of its own or not."""
        figures, unit = split(text, number)
        if not unit and (unknown := re.fullmatch(rf"[-+−]?{_DIGITS} ?(?![eE][-+]?\d)[^\W\d].*", text.strip())):
            raise self._refusal(unknown[0])
        return self.converted(number(figures), unit, text) if unit else number(text)

    def converted(self, value: float, unit: str, text: str) -> float:
        """A value in some unit, in this one. ``text`` is what was typed."""
        given = _parsed(unit)
        for own in filter(None, map(_parsed, (self.unit, self.also or self.unit))):
            if given and given[1] == own[1] and (not self.on_scale or _spelt(unit) in _ZEROS):
                zero = _ZEROS[_spelt(unit)] if self.on_scale else 0.0
                return float(f"{(value - zero) * given[0] / own[0]:.13g}")
        raise self._refusal(text)

    def _refusal(self, text: str) -> InputError:
        if not self.unit:
            return InputError(Message("unit.not_a_share", text=text))
        return InputError(Message("unit.wrong", text=text, unit=self.unit, other=self.other))


TEMPERATURE = Quantity("°C", "°F", (-60, 45), on_scale=True)
CONDUCTIVITY = Quantity("W/(m·K)", "Btu·in/(h·ft²·°F)", (0.001, 450))
DENSITY = Quantity("kg/m³", "g/cm³", (5, 12_000))
SPECIFIC_HEAT = Quantity("J/(kg·K)", "kJ/(kg·K)", (100, 5000))
RESISTANCE = Quantity("m²K/W", "h·ft²·°F/Btu", (0, 12))
U_VALUE = Quantity("W/(m²K)", "Btu/(h·ft²·°F)")
CONDUCTANCE = Quantity("W/K", "Btu/(h·°F)")
METRES = Quantity("m", "ft")
ANGLE = Quantity("°", "deg")
SHARE = Quantity("", "%")


def length_in(unit: str) -> Quantity:
    """A length in a file with this unit."""
    return Quantity(unit, "mm" if unit in ("in", "ft") else "in")


def _spelt(unit: str) -> str:
    text = unicodedata.normalize("NFKC", re.sub("[º˚]", "°", unit)).strip()
    for pattern, plain in _RESPELT:
        text = re.sub(pattern, plain, text)
    return text.casefold()


@lru_cache(maxsize=256)
def _parsed(unit: str) -> tuple[float, _Powers] | None:
    """The size of a unit in SI, and its dimension. None if it is not known."""
    text, place, side = _spelt(unit), 0, 1
    size, found = 1.0, not unit
    powers: _Powers = (0,) * 5
    while place < len(text):
        if not (match := _FACTOR.match(text, place)):
            return None
        place, side = match.end(), -1 if match[3] else side
        if match[1]:
            (factor, own), power = _SYMBOLS[match[1]], side * int(match[2] or 1)
            size, found = size * factor**power, True
            powers = tuple(total + power * each for total, each in zip(powers, own, strict=True))
    return (size, powers) if found else None


def split(text: str, number: Callable[[str], float] = parse_number) -> tuple[str, str]:
    """The figures of a text and the known unit after them, or else the text and "". Feet with inches become inches."""
    word = " ".join(re.sub("[¼-¾⅛-⅞]", lambda part: " " + unicodedata.normalize("NFKC", part[0]), narrow(text)).split())
    if len(word) > _LONGEST:
        return text, ""
    if (match := _IMPERIAL.fullmatch(word)) and (match["feet"] or match["above"]):
        feet, whole, above = (int(match[key] or 0) for key in ("feet", "whole", "above"))
        inches = 12 * feet + whole + (above / int(match["below"]) if above else number(match["inches"] or "0"))
        return f"{match['sign']}{inches:.15e}", "in"
    for gap in re.finditer(r"(?<=[0-9])(?: ?(?=[^-−–0-9 .,])| (?=1 ?/))", word):
        if _parsed(unit := word[gap.end() :]):
            return word[: gap.start()], unit
    return text, ""


def has_unit(text: str) -> bool:
    """Whether a text is a number with a unit."""
    figures, unit = split(text, lambda _: 0.0)
    return bool(unit and re.fullmatch(r"[-+−]?[0-9.,][-+0-9.,eE ]*", figures))
