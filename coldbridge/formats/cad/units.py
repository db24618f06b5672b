"""The unit of a CAD file, and how messages give places and sizes in it."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from coldbridge._base.arrays import Floats
from coldbridge._base.errors import InputError
from coldbridge._base.validation import one_of, positive
from coldbridge.formats.text import UNITS, parse_number

LISTED = 8
_PLAUSIBLE = {False: (0.01, 50.0), True: (0.005, 500.0)}
"""The sizes in m that a detail can have, by whether it was the user who gave the unit."""


class UnitError(InputError):
    """The unit is missing or implausible. ``likely`` is the one that would give a detail's usual size."""

    likely = "mm"


@dataclass(frozen=True)
class Unit:
    """A unit of length, and whether the user gave it rather than the file."""

    name: str
    metres: float
    given: bool = False

    @property
    def shown(self) -> str:
        """The unit of messages: this one, so that places can be found in CAD, if a detail file can have it."""
        return self.name if self.name in UNITS else "mm"

    def number(self, metres: float) -> str:
        """A length, without its unit, to a hundredth of a millimetre."""
        digits = {"m": 5, "mm": 2, "cm": 3}.get(self.shown, 4)
        return f"{round(float(metres) / UNITS[self.shown], digits) + 0.0:.12g}"

    def place(self, point: Sequence[float] | Floats) -> str:
        """A point."""
        return f"({', '.join(map(self.number, point))}) {self.shown}"

    def span(self, low: Sequence[float] | Floats, high: Sequence[float] | Floats) -> str:
        """The corners of a box."""
        return f"from {self.place(low)} to {self.place(high)}"

    def summary(self, file: str, low: Floats, high: Floats) -> str:
        """The note that opens those of an import, from which a wrong unit is plain to see."""
        return f'{file} was read in the unit "{self.name}": the solid reaches {self.span(low, high)}.'


def millimetres(metres: float, power: int = 1) -> str:
    """A small length, an area or a volume."""
    value = metres * 1000**power
    return f"{value:{',.0f' if value >= 100 else '.3g'}} mm" + {1: "", 2: "²", 3: "³"}[power]


def listing(items: Iterable[str], separator: str = "; ") -> str:
    """The first few items, and how many more there are."""
    every = list(dict.fromkeys(items))
    more = [f"and {len(every) - LISTED} more"] if len(every) > LISTED else []
    return separator.join(every[:LISTED] + more)


def parse_unit(text: str) -> Unit:
    """A unit such as "mm", or a multiple such as "20 mm" for a drawing that is 1:20 on the paper."""
    match = re.fullmatch(r"\s*(\d[\d.,]*)\s*([^\W\d]+)\s*", str(text))
    name = one_of(match[2] if match else text, UNITS, "The unit")
    if not match:
        return Unit(name, UNITS[name], given=True)
    times = positive(parse_number(match[1]), "The multiple of a unit")
    return Unit(f"{times:g} {name}", times * UNITS[name], given=True)


def unit_of(metres: float) -> Unit:
    """The unit that a file declares by its length."""
    name = next((name for name, length in UNITS.items() if abs(length / metres - 1) < 1e-6), None)
    return Unit(name, UNITS[name]) if name else Unit(f"{metres * 1000:g} mm", metres)


def unit_error(fault: str, size: float) -> UnitError:
    """An error that offers the unit in which something ``size`` units across has a detail's size."""
    likely = "mm" if size >= 25 else "m"
    error = UnitError(f'{fault} Give the key unit: with unit = "{likely}" it is {size * UNITS[likely]:.4g} m across.')
    error.likely = likely
    return error


def check_size(size: float, unit: Unit, file: str) -> None:
    """Refuse a unit that makes a detail ``size`` m across, if no detail is."""
    least, most = _PLAUSIBLE[unit.given]
    if not unit.given and unit.name in ("in", "ft"):  # Millimetres drawn on an imperial template are common.
        most = 12.0
    if not least <= size <= most:
        source = "as given" if unit.given else "which the file declares"
        fault = (
            f'In the unit "{unit.name}", {source}, {file} is {size:.4g} m across, which is implausible for a detail.'
        )
        if size > most:
            fault += " If it is a whole sheet or building, pick a detail with the key window."
        raise unit_error(fault, size / unit.metres)
