"""Heat transfer coefficients of an envelope and through an unheated space, to ISO 13789."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

from coldbridge._base.errors import InputError
from coldbridge._base.validation import finite, not_negative, positive, settle
from coldbridge.constructions.construction import Construction
from coldbridge.constructions.dimensions import as_system
from coldbridge.constructions.layers import listed
from coldbridge.constructions.tapered import TaperedRoof
from coldbridge.standards import iso13789


@dataclass(frozen=True)
class Area:
    """A plane element: its ``u``, as a number or as a construction whose U_c counts, and its ``area`` in m²."""

    u: Construction | TaperedRoof | float
    area: float
    _: KW_ONLY
    dimensions: str | None = None
    name: str = ""


@dataclass(frozen=True)
class LinearBridge:
    """A junction, ``length`` metres long. ``psi`` is a result's ``psi``, or a number with its ``dimensions``."""

    psi: Any
    length: float
    _: KW_ONLY
    dimensions: str | None = None
    name: str = ""


@dataclass(frozen=True)
class PointBridge:
    """``count`` point bridges. ``chi`` is a result's ``chi``, or a number in W/K."""

    chi: Any
    count: float = 1
    _: KW_ONLY
    dimensions: str | None = None
    name: str = ""


@dataclass(frozen=True)
class Envelope:
    """Elements and thermal bridges, all measured in one system of ``dimensions``. An item in another is refused.

    The system is ``"internal"``, ``"overall_internal"`` or ``"external"``.
    """

    items: Sequence[Area | LinearBridge | PointBridge]
    _: KW_ONLY
    dimensions: str
    name: str = ""

    def __post_init__(self) -> None:
        settle(self, items=listed(self.items, "The items of an envelope"), dimensions=as_system(self.dimensions))
        if not self.items:
            raise InputError("An envelope needs at least one area, line or point.")
        self._rows()

    def _rows(self) -> list[tuple[str, str, float, float]]:
        return [self._row(item) for item in self.items]

    def _row(self, item: Area | LinearBridge | PointBridge) -> tuple[str, str, float, float]:
        """Kind, name, value and quantity."""
        if not isinstance(item, Area | LinearBridge | PointBridge):
            raise InputError(f"An envelope is made of Area, LinearBridge and PointBridge, not of {item!r}.")
        which = f'"{item.name}"' if item.name else "an item"
        if item.dimensions is not None and as_system(item.dimensions) != self.dimensions:
            raise InputError(
                f"The envelope is in {self.dimensions} dimensions, and {which} is in {item.dimensions}. The systems "
                f"cannot be mixed: measure it, and take its ψ or χ, in {self.dimensions} dimensions."
            )
        if isinstance(item, Area):
            area = positive(item.area, f"The area of {which}")
            if isinstance(item.u, Construction | TaperedRoof):
                return "area", item.name or item.u.name, item.u.U_c, area
            return "area", item.name, not_negative(item.u, f"The U of {which}"), area
        if isinstance(item, PointBridge):
            chi = finite(getattr(item.chi, self.dimensions, item.chi), f"The χ of {which}")
            return "point", item.name, chi, not_negative(item.count, f"The count of {which}")
        if item.dimensions is None and not hasattr(item.psi, self.dimensions):
            raise InputError(f"A ψ holds in one system of dimensions only. Give the dimensions of the ψ of {which}.")
        if positive(item.length, f"The length of {which}") < 0.2:
            raise InputError(f"The length of {which} is {item.length:g} m. In a file, give it in the file's unit.")
        psi = finite(getattr(item.psi, self.dimensions, item.psi), f"The ψ of {which}")
        return "line", item.name, psi, item.length

    @property
    def H_D(self) -> float:
        """ΣU·A + Σψ·l + Σχ in W/K."""
        rows = self._rows()
        areas, lines, points = ([row[2:] for row in rows if row[0] == kind] for kind in ("area", "line", "point"))
        return iso13789.direct_coefficient(areas, lines, [chi * count for chi, count in points])

    def to_dict(self) -> dict[str, Any]:
        """The whole working, in SI units."""
        items = [
            {"kind": kind, "name": name, "value": value, "quantity": quantity, "H": value * quantity}
            for kind, name, value, quantity in self._rows()
        ]
        return {"name": self.name, "dimensions": self.dimensions, "items": items, "H_D": self.H_D}


@dataclass(frozen=True, kw_only=True)
class UnheatedSpace:
    """A space between the heated one and outside.

    Attributes:
        inner: Transmission from the heated space: an Envelope, or H in W/K.
        outer: Transmission to outside, likewise.
        volume: In m³.
        air_changes: With outside air, per hour.
        inner_air_changes: With the heated space, per hour.
        gains: Heat released in the space, in W.
    """

    inner: Envelope | float
    outer: Envelope | float
    volume: float
    air_changes: float
    inner_air_changes: float = 0.0
    gains: float = 0.0
    name: str = ""

    def __post_init__(self) -> None:
        if len({side.dimensions for side in (self.inner, self.outer) if isinstance(side, Envelope)}) > 1:
            raise InputError("The inner and outer envelopes are in different systems of dimensions. Use one for both.")
        self.temperature(inside=1, outside=0)

    def _coefficients(self) -> tuple[float, float]:
        """H_iu and H_ue."""
        inner, outer = (
            _transmission(side) + iso13789.ventilation_coefficient(self.volume, air_changes=changes)
            for side, changes in ((self.inner, self.inner_air_changes), (self.outer, self.air_changes))
        )
        return inner, outer

    @property
    def b(self) -> float:
        """The share of the whole temperature difference that lies between the heated space and this one."""
        return iso13789.adjustment_factor(*self._coefficients())

    @property
    def H_U(self) -> float:
        """Transmission from the heated space to outside through this one, in W/K."""
        return self.b * _transmission(self.inner)

    def temperature(self, *, inside: float, outside: float) -> float:
        """Its steady temperature in °C."""
        return iso13789.unheated_temperature(*self._coefficients(), inside=inside, outside=outside, gains=self.gains)

    def to_dict(self) -> dict[str, Any]:
        """The whole working, in SI units."""
        h_iu, h_ue = self._coefficients()
        return {"name": self.name, "H_iu": h_iu, "H_ue": h_ue, "b": self.b, "H_U": self.H_U}


def _transmission(side: Envelope | float) -> float:
    return side.H_D if isinstance(side, Envelope) else not_negative(side, "The H of an unheated space")
