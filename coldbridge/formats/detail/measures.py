"""The types of the keys that hold a quantity. Each takes a bare number, or a text with the number's unit."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, ValidationInfo

from coldbridge._base.characters import narrow
from coldbridge.formats import quantities
from coldbridge.formats.detail.schema import Finite, to_number
from coldbridge.formats.quantities import Quantity, has_unit, length_in


@dataclass(frozen=True)
class Doubt:
    """A bare number that is unusual for its key. ``given`` is as the file has it."""

    key: str
    given: Any
    quantity: Quantity


@dataclass
class _Reading:
    unit: str = "m"
    doubts: list[Doubt] = field(default_factory=list)


# Not pydantic's own context, which is lost wherever the form of a table is chosen first.
_READING: ContextVar[_Reading] = ContextVar("reading")


@contextmanager
def reading(unit: str) -> Iterator[list[Doubt]]:
    """Validate the tables of a file whose lengths are in ``unit``, and gather its doubts."""
    token = _READING.set(_Reading(unit))
    try:
        yield _READING.get().doubts
    finally:
        _READING.reset(token)


def measured(value: Any, quantity: Quantity, key: str = "") -> Any:
    """A value of the file in the unit of ``quantity``. With a ``key``, an unusual bare number is kept as a doubt."""
    number = quantity.read(value) if isinstance(value, str) else to_number(value)
    unusual = key and isinstance(number, int | float) and not quantity.usual[0] <= number <= quantity.usual[1]
    if unusual and number <= quantity.meant_above and not (isinstance(value, str) and has_unit(value)):
        _READING.get(_Reading()).doubts.append(Doubt(key, value, quantity))
    return number


def holding(quantity: Quantity) -> BeforeValidator:
    """Read a key as a quantity."""

    def read(value: Any, info: ValidationInfo) -> Any:
        return measured(value, quantity, info.field_name or "")

    return BeforeValidator(read)


def _in_unit_of_file(power: str) -> BeforeValidator:
    def read(value: Any) -> Any:
        if not isinstance(value, str):
            return to_number(value)
        length = length_in(_READING.get(_Reading()).unit)
        return Quantity(length.unit + power, length.other + power).read(value)

    return BeforeValidator(read)


def is_conductivity(text: str) -> bool:
    """Whether a text is meant as a conductivity with its unit, and not as a name that begins with a number."""
    text = narrow(text)
    if re.match(r"\s*0?[.,]\d", text):
        return has_unit(text) or "/" in text
    return bool(re.match(r"\s*[-+−.,]*\d[-+\d.,eE]*\s*[(\[]?(m?W|Btu|kcal)(.*/|.*[-−⁻][1¹]|\W*m\W*K)", text, re.I))


SURFACE_RESISTANCE = replace(quantities.RESISTANCE, usual=(0, 0.5), meant_above=1)
"""Imperial ones are 0.61 to 0.92 indoors. A larger one stands for a whole element."""
PSI = Quantity("W/(m·K)", "Btu/(h·ft·°F)")

Length = Annotated[Finite, _in_unit_of_file("")]
CrossSection = Annotated[Finite, _in_unit_of_file("²")]
Coordinates = Annotated[list[Length], Field(min_length=2, max_length=3)]
Area = Annotated[Finite, holding(Quantity("m²", "ft²"))]
Volume = Annotated[Finite, holding(Quantity("m³", "ft³"))]
Angle = Annotated[Finite, holding(quantities.ANGLE)]
Share = Annotated[Finite, holding(quantities.SHARE)]
Temperature = Annotated[Finite, holding(quantities.TEMPERATURE)]
Difference = Annotated[Finite, holding(Quantity("K", "°F"))]
PerKelvin = Annotated[Finite, holding(Quantity("1/K", "1/°F"))]
Conductivity = Annotated[Finite, holding(quantities.CONDUCTIVITY)]
Density = Annotated[Finite, holding(quantities.DENSITY)]
SpecificHeat = Annotated[Finite, holding(quantities.SPECIFIC_HEAT)]
Resistance = Annotated[Finite, holding(quantities.RESISTANCE)]
SurfaceResistance = Annotated[Finite, holding(SURFACE_RESISTANCE)]
UValue = Annotated[Finite, holding(quantities.U_VALUE)]
Psi = Annotated[Finite, holding(PSI)]
Chi = Annotated[Finite, holding(quantities.CONDUCTANCE)]
Power = Annotated[Finite, holding(Quantity("W", "Btu/h"))]
Speed = Annotated[Finite, holding(Quantity("m/s", "mph"))]
AirFlow = Annotated[Finite, holding(Quantity("m³/s", "m³/h"))]
AirFlowOfDetail = Annotated[Finite, holding(Quantity("m³/s", "m³/h", also="m³/(s·m)"))]
AirChanges = Annotated[Finite, holding(Quantity("1/h", "ACH"))]
Openings = Annotated[Finite, holding(Quantity("mm²/m", "mm²/m²", also="mm²/m²"))]
VentArea = Annotated[Finite, holding(Quantity("m²/m", "mm²/m"))]
PerArea = Annotated[Finite, holding(Quantity("1/m²", "1/ft²"))]
Rainfall = Annotated[Finite, holding(Quantity("mm/day", "in/day"))]
MassPerArea = Annotated[Finite, holding(Quantity("kg/m²", "g/m²"))]
