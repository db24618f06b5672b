"""Heat transfer coefficients of an envelope and through an unheated space, to ISO 13789."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

from coldbridge._base.bounded import Bounded, combine, exactly
from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge._base.validation import finite, not_negative, positive, settle
from coldbridge.constructions.construction import Construction
from coldbridge.constructions.dimensions import as_system
from coldbridge.constructions.layers import listed
from coldbridge.constructions.tapered import TaperedRoof
from coldbridge.standards import iso13789
from coldbridge.standards._checks import fraction


@dataclass(frozen=True)
class Area:
    """A plane element: its ``u``, as a number or as a construction whose U_c counts, and its ``area`` in m².

    Towards an unheated space, ``b`` is the share of the whole temperature difference that lies across it.
    """

    u: Construction | TaperedRoof | float
    area: float
    _: KW_ONLY
    dimensions: str | None = None
    name: str = ""
    b: float = 1.0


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
        settle(
            self, items=listed(self.items, Message("quantity.items_of_envelope")), dimensions=as_system(self.dimensions)
        )
        if not self.items:
            raise InputError(Message("heat_transfer.no_items"))
        self._rows()

    def _rows(self) -> list[tuple[str, str, float, float]]:
        return [self._row(item) for item in self.items]

    def _factors(self) -> list[float]:
        return [float(item.b) if isinstance(item, Area) else 1.0 for item in self.items]

    def _row(self, item: Area | LinearBridge | PointBridge) -> tuple[str, str, float, float]:
        """Kind, name, value and quantity. The value of a bridge, and no other, is `Bounded`."""
        if not isinstance(item, Area | LinearBridge | PointBridge):
            raise InputError(Message("heat_transfer.not_an_item", value=item))
        which = (
            Message("heat_transfer.named_item", name=item.name) if item.name else Message("heat_transfer.unnamed_item")
        )
        if item.dimensions is not None and as_system(item.dimensions) != self.dimensions:
            raise InputError(
                Message("heat_transfer.mixed_systems", system=self.dimensions, item=which, other=item.dimensions)
            )
        if isinstance(item, Area):
            area = positive(item.area, Message("heat_transfer.area", item=which))
            fraction(item.b, Message("heat_transfer.b", item=which))
            if isinstance(item.u, Construction | TaperedRoof):
                return "area", item.name or item.u.name, item.u.U_c, area
            return "area", item.name, float(not_negative(item.u, Message("heat_transfer.u", item=which))), area
        if isinstance(item, PointBridge):
            chi = _value(getattr(item.chi, self.dimensions, item.chi), Message("heat_transfer.chi", item=which))
            return "point", item.name, chi, not_negative(item.count, Message("heat_transfer.count", item=which))
        if item.dimensions is None and not hasattr(item.psi, self.dimensions):
            raise InputError(Message("heat_transfer.psi_without_system", item=which))
        if positive(item.length, Message("heat_transfer.length", item=which)) < 0.2:
            raise InputError(Message("heat_transfer.length_unit", item=which, length=item.length))
        psi = _value(getattr(item.psi, self.dimensions, item.psi), Message("heat_transfer.psi", item=which))
        return "line", item.name, psi, item.length

    @property
    def H_D(self) -> float:
        """Σb·U·A + Σψ·l + Σχ in W/K."""
        rows = [(*row[:2], b * row[2], row[3]) for row, b in zip(self._rows(), self._factors(), strict=True)]
        areas, lines, points = ([row[2:] for row in rows if row[0] == kind] for kind in ("area", "line", "point"))
        return iso13789.direct_coefficient(areas, lines, [chi * count for chi, count in points])

    @property
    def H_TB(self) -> Bounded:
        """Σψ·l + Σχ in W/K, with the bounds of the results that went into it."""
        return combine(*((quantity, value) for _, _, value, quantity in self._rows() if isinstance(value, Bounded)))

    def to_dict(self) -> dict[str, Any]:
        """The whole working, in SI units. A bridge has no ``share`` of an H_TB that may be 0."""
        bridges, items = self.H_TB, []
        for (kind, name, value, quantity), b in zip(self._rows(), self._factors(), strict=True):
            item = {"kind": kind, "name": name, "value": float(value), "quantity": quantity, "H": b * value * quantity}
            if isinstance(value, Bounded):
                certain = bridges.lower > 1e-12 or bridges.upper < -1e-12
                item |= _ends(value) | {"share": value * quantity / bridges if certain else None}
            else:
                item["b"] = b
            items.append(item)
        area = sum(quantity for kind, _, _, quantity in self._rows() if kind == "area")
        return {
            "name": self.name,
            "dimensions": self.dimensions,
            "items": items,
            "H_D": self.H_D,
            "H_TB": _ends(bridges),
            "area": area,
            "H_TB_per_area": _ends(combine((1 / area, bridges))) if area else None,
        }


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
            raise InputError(Message("heat_transfer.envelopes_differ"))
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


def _value(given: object, what: str) -> Bounded:
    """A ψ or χ with the bounds that it has."""
    number = finite(given, what)
    return given if isinstance(given, Bounded) else exactly(number)


def _ends(number: Bounded) -> dict[str, float]:
    return {"value": number.value, "lower": number.lower, "upper": number.upper}


def _transmission(side: Envelope | float) -> float:
    return side.H_D if isinstance(side, Envelope) else not_negative(side, Message("quantity.h_of_unheated_space"))
