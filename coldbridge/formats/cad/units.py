"""The unit of a CAD file, and how messages give places and sizes in it."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from coldbridge._base.arrays import Floats
from coldbridge._base.errors import InputError
from coldbridge._base.files import about
from coldbridge._base.messages import Figures, Joined, Message
from coldbridge._base.validation import one_of, positive
from coldbridge.formats.text import UNITS, parse_number

Coordinates = Sequence[float] | Floats
LISTED = 8
_PLAUSIBLE = {False: (0.01, 50.0), True: (0.005, 500.0)}
"""The sizes in m that a detail can have, by whether it was the user who gave the unit."""


class UnitError(InputError):
    """The unit is missing or implausible, as ``fault`` says. ``likely`` would give a detail's usual size."""

    fault: Message
    likely: str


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

    def place(self, point: Coordinates) -> Figures:
        """A point."""
        return Figures(f"({', '.join(map(self.number, point))}) {self.shown}")

    def size_at(self, point: Coordinates, metres: float, power: int = 1) -> Message:
        """A small length, an area or a volume, with its place."""
        return Message("cad.size_at", at=point, size=millimetres(metres, power), place=self.place(point))

    def span(self, low: Coordinates, high: Coordinates) -> Message:
        """The corners of a box."""
        return Message("cad.span", low=self.place(low), high=self.place(high))

    def summary(self, file: str, low: Floats, high: Floats) -> Message:
        """The note that opens those of an import, from which a wrong unit is plain to see."""
        return Message("cad.read", file=file, unit=self.name, span=self.span(low, high))

    def overriding(self, declared: float | None, file: str) -> list[Message]:
        """A note if the file declares a unit of another length in metres, or none."""
        if not declared or abs(declared / self.metres - 1) <= 1e-6:
            return []
        return [about("cad.unit_overridden", file, unit=unit_of(declared).name)]


def millimetres(metres: float, power: int = 1) -> Figures:
    """A small length, an area or a volume."""
    value = metres * 1000**power
    return Figures(f"{value:{',.0f' if value >= 100 else '.3g'}} mm" + {1: "", 2: "²", 3: "³"}[power])


def listing(items: Iterable[str], separator: str = "; ") -> Message:
    """The first few items, and how many more there are. Its place is that of the first."""
    every = list(dict.fromkeys(items))
    more = [Message("cad.more", count=len(every) - LISTED)] if len(every) > LISTED else []
    return Joined([*every[:LISTED], *more], separator)


def note_on(code: str, places: Iterable[Message]) -> list[Message]:
    """A note that lists things with their places, or none if there are none."""
    found = listing(places)
    return [Message(code, at=found.at, places=found)] if found else []


def quoted(name: str) -> Message:
    """A name in the quotation marks of the language."""
    return Message("cad.name", name=name)


def names_of(names: Iterable[str]) -> Message:
    """The first few names, quoted."""
    return listing(map(quoted, names), ", ")


def parse_unit(text: str) -> Unit:
    """A unit such as "mm", or a multiple such as "20 mm" for a drawing that is 1:20 on the paper."""
    match = re.fullmatch(r"\s*(\d[\d.,]*)\s*([^\W\d]+)\s*", str(text))
    name = one_of(match[2] if match else text, UNITS, Message("cad.unit"))
    if not match:
        return Unit(name, UNITS[name], given=True)
    times = positive(parse_number(match[1]), Message("cad.unit_multiple"))
    return Unit(f"{times:g} {name}", times * UNITS[name], given=True)


def parse_scale(scale: str | float) -> float:
    """How many times as large as on the paper things are, from "1:10" or from 10."""
    match = re.fullmatch(r"\s*(?:(\d[\d.,]*)\s*[:/]\s*)?(\d[\d.,]*)\s*", str(scale))
    paper, real = (parse_number(match[1] or "1"), parse_number(match[2])) if match else (0.0, 0.0)
    if not paper or not 0.01 <= real / paper <= 1000:
        raise InputError(Message("cad.bad_scale", value=scale))
    return real / paper


def ratio_of(scale: float) -> str:
    """A scale as drawings give it."""
    return f"1:{scale:.6g}" if scale >= 1 else f"{1 / scale:.6g}:1"


def unit_of(metres: float) -> Unit:
    """The unit that a file declares by its length."""
    name = next((name for name, length in UNITS.items() if abs(length / metres - 1) < 1e-6), None)
    return Unit(name, UNITS[name]) if name else Unit(f"{metres * 1000:g} mm", metres)


def unit_error(fault: Message, size: float, *hints: Message) -> UnitError:
    """An error that offers the unit in which something ``size`` units across has a detail's size."""
    likely = "mm" if size >= 25 else "m"
    remedy = Message("cad.give_unit", unit=likely, size=size * UNITS[likely])
    error = UnitError(Joined([fault, *hints, remedy]))
    error.fault, error.likely = fault, likely
    return error


def check_size(size: float, unit: Unit, file: str) -> None:
    """Refuse a unit that makes a detail ``size`` m across, if no detail is."""
    least, most = _PLAUSIBLE[unit.given]
    if not unit.given and unit.name in ("in", "ft"):  # Millimetres drawn on an imperial template are common.
        most = 12.0
    if not least <= size <= most:
        code = "cad.implausible_given_unit" if unit.given else "cad.implausible_unit"
        hints = [Message("cad.pick_window")] if size > most else []
        raise unit_error(Message(code, unit=unit.name, file=file, size=size), size / unit.metres, *hints)
