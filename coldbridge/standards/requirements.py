"""Limits that regulations and certification schemes set. Only those with a known source are here."""

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType

from coldbridge._base.errors import InputError
from coldbridge._base.validation import finite, one_of
from coldbridge.standards._checks import celsius

__all__ = ["F_RSI_LIMITS", "PSI_LIMITS", "U_ELEMENTS", "Limit", "f_rsi_limit", "psi_limit", "u_limit"]


@dataclass(frozen=True)
class Limit:
    """A least f_Rsi, or a greatest ψ or U, with its source and a note on where it applies."""

    name: str
    value: float
    source: str = ""
    note: str = ""

    def __post_init__(self) -> None:
        finite(self.value, f'The limit "{self.name}"')


def _by_name(*limits: Limit) -> Mapping[str, Limit]:
    return MappingProxyType({limit.name: limit for limit in limits})


F_RSI_LIMITS = _by_name(
    Limit("PL", 0.72, "Warunki Techniczne, annex 2, 2.2", "Rooms at 20 °C or more. For others use the monthly method."),
    Limit("DE", 0.70, "DIN 4108-2", "At 20 °C inside and -5 °C outside."),
    Limit("UK", 0.75, "BRE IP 1/06", "Dwellings and schools. It may go with other surface resistances than 0.25."),
    Limit("IE", 0.75, "TGD L, appendix D", "0.70 within 10 mm of the coldest point of a 3D ground-floor corner."),
    Limit("NL", 0.65, "Bouwbesluit 2012, art. 3.22", "New dwellings, not windows or doors. The method is NEN 2778."),
    Limit("passive-house", 0.70, "Passive House Institute", "Cool-temperate climate, with R_si = 0.25."),
    Limit("passive-house-warm-temperate", 0.65, "Passive House Institute", "It was 0.60 in the 2015 criteria."),
)
"""The least f_Rsi, by name."""
PSI_LIMITS = _by_name(
    Limit("passive-house", 0.01, "Passive House Institute", '"Thermal bridge free", taken on external dimensions.')
)
"""The greatest ψ in W/(m·K), by name."""

# For each element the columns of 2014, 2017 and 2021; in each, rooms from 16 °C, from 8 °C and colder, as far as known.
_U_MAX: dict[str, tuple[tuple[float, ...], ...]] = {
    "wall": ((0.25,), (0.23, 0.45, 0.90), (0.20, 0.45, 0.90)),
    "roof": ((0.20,), (0.18, 0.30, 0.70), (0.15, 0.30, 0.70)),
    "ground-floor": ((0.30,), (0.30,), (0.30, 1.20, 1.50)),
    "floor-over-unheated": ((), (0.25, 0.30, 1.00), (0.25, 0.30, 1.00)),
    "wall-to-unheated": ((), (0.30,) * 3, (0.30,) * 3),
    "inner-wall": ((), (1.00,) * 3, (1.00,) * 3),
    "window": ((1.3,), (1.1,), (0.9,)),
    "roof-window": ((1.5,), (1.3,), (1.1,)),
    "door": ((1.7,), (1.5,), (1.3,)),
}
_U_NOTES = {
    "roof": "Also a ceiling under a cold loft, and a floor over a passage.",
    "ground-floor": "A heated room also needs perimeter insulation with R of 2.0 m²K/W or more.",
    "inner-wall": "Between rooms 8 K or more apart, or towards a stairwell.",
}
U_ELEMENTS = tuple(_U_MAX)
"""The elements that `u_limit` knows."""


def f_rsi_limit(name: str) -> Limit:
    """The least f_Rsi under one of the names in `F_RSI_LIMITS`."""
    return F_RSI_LIMITS[one_of(name, F_RSI_LIMITS, "The f_Rsi limit")]


def psi_limit(name: str) -> Limit:
    """The greatest ψ under one of the names in `PSI_LIMITS`."""
    return PSI_LIMITS[one_of(name, PSI_LIMITS, "The ψ limit")]


def u_limit(element: str, *, country: str, year: int = 2021, temperature: float = 20) -> Limit:
    """U_c(max) in W/(m²K) of an element in `U_ELEMENTS`, in force in that year, for a room at that temperature in °C.

    The only ``country`` is ``"PL"``. Its limits changed in 2014, in 2017 and on 31 December 2020.
    """
    one_of(country, ("PL",), "The country")
    element = one_of(element, _U_MAX, "The element")
    columns = [start for start in (2014, 2017, 2021) if start <= finite(year, "The year")]
    band = (celsius(temperature, "The room temperature") < 16) + (temperature < 8)
    values = _U_MAX[element][len(columns) - 1] if columns else ()
    if band >= len(values):
        raise InputError(
            f'We have no source for the Polish limit on "{element}" in {year} at {temperature:g} °C. '
            "Look it up in the regulation, and give it as a number."
        )
    room = ("16 °C or more", "8 to 16 °C", "under 8 °C")[band]
    name = f"PL {columns[-1]}, {element}, room at {room}"
    return Limit(name, values[band], "Warunki Techniczne, annex 2", _U_NOTES.get(element, ""))
