"""Limits that regulations and certification schemes set. Only those with a known source are here."""

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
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
        finite(self.value, Message("regulation.named_limit", name=self.name))


def _by_name(*limits: Limit) -> Mapping[str, Limit]:
    return MappingProxyType({limit.name: limit for limit in limits})


F_RSI_LIMITS = _by_name(
    Limit("PL", 0.72, Message("regulation.pl_f_rsi_source"), Message("regulation.pl_f_rsi_note")),
    Limit("DE", 0.70, "DIN 4108-2", Message("regulation.de_note")),
    Limit("UK", 0.75, "BRE IP 1/06", Message("regulation.uk_note")),
    Limit("IE", 0.75, Message("regulation.ie_source"), Message("regulation.ie_note")),
    Limit("NL", 0.65, "Bouwbesluit 2012, art. 3.22", Message("regulation.nl_note")),
    Limit("passive-house", 0.70, "Passive House Institute", Message("regulation.passive_house_note")),
    Limit(
        "passive-house-warm-temperate", 0.65, "Passive House Institute", Message("regulation.passive_house_warm_note")
    ),
)
"""The least f_Rsi, by name."""
PSI_LIMITS = _by_name(
    Limit("passive-house", 0.01, "Passive House Institute", Message("regulation.passive_house_psi_note"))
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
    "roof": Message("regulation.roof_note"),
    "ground-floor": Message("regulation.ground_floor_note"),
    "inner-wall": Message("regulation.inner_wall_note"),
}
_U_NAMES = {
    "wall": Message("regulation.wall"),
    "roof": Message("regulation.roof"),
    "ground-floor": Message("regulation.ground_floor"),
    "floor-over-unheated": Message("regulation.floor_over_unheated"),
    "wall-to-unheated": Message("regulation.wall_to_unheated"),
    "inner-wall": Message("regulation.inner_wall"),
    "window": Message("regulation.window"),
    "roof-window": Message("regulation.roof_window"),
    "door": Message("regulation.door"),
}
U_ELEMENTS = tuple(_U_MAX)
"""The elements that `u_limit` knows."""


def f_rsi_limit(name: str) -> Limit:
    """The least f_Rsi under one of the names in `F_RSI_LIMITS`."""
    return F_RSI_LIMITS[one_of(name, F_RSI_LIMITS, Message("regulation.f_rsi_limit"))]


def psi_limit(name: str) -> Limit:
    """The greatest ψ under one of the names in `PSI_LIMITS`."""
    return PSI_LIMITS[one_of(name, PSI_LIMITS, Message("regulation.psi_limit"))]


def u_limit(element: str, *, country: str, year: int = 2021, temperature: float = 20) -> Limit:
    """U_c(max) in W/(m²K) of an element in `U_ELEMENTS`, in force in that year, for a room at that temperature in °C.

    The only ``country`` is ``"PL"``. Its limits changed in 2014, in 2017 and on 31 December 2020.
    """
    one_of(country, ("PL",), Message("regulation.country"))
    element = one_of(element, _U_MAX, Message("regulation.element"))
    columns = [start for start in (2014, 2017, 2021) if start <= finite(year, Message("regulation.year"))]
    band = (celsius(temperature, Message("quantity.room_temperature")) < 16) + (temperature < 8)
    values = _U_MAX[element][len(columns) - 1] if columns else ()
    if band >= len(values):
        raise InputError(Message("regulation.no_source", element=element, year=year, temperature=temperature))
    room = (Message("regulation.warm_room"), Message("regulation.cool_room"), Message("regulation.cold_room"))[band]
    name = Message("regulation.pl_u_limit", year=columns[-1], element=_U_NAMES[element], room=room)
    return Limit(name, values[band], Message("regulation.pl_u_source"), _U_NOTES.get(element, ""))
