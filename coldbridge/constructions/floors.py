"""Floors on and in the ground, to ISO 13370."""

import dataclasses
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, ClassVar

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge._base.validation import finite, not_negative, one_of, settle
from coldbridge.constructions.construction import Construction
from coldbridge.constructions.layers import SolidLayer, building_length, paths, resistance_of
from coldbridge.constructions.materials import Material
from coldbridge.standards import iso13370
from coldbridge.standards._checks import fraction
from coldbridge.standards.iso13789 import ventilation_coefficient

Working = dict[str, Any]


def _resistance(given: Construction | float | None, flow: str, what: str) -> float:
    """From surface to surface. A construction is assessed for this flow, with its corrections."""
    if not isinstance(given, Construction):
        return not_negative(given, what)
    turned = dataclasses.replace(given, flow=flow)  # type: ignore[arg-type]
    return max(turned.R + 1 / turned.U_c - turned.R_total, 0.0)


def _u(given: Construction | float | None, what: str, **position: Any) -> float:
    if isinstance(given, Construction):
        return dataclasses.replace(given, **position).U_c
    return not_negative(given, what)


def _height(value: float | None, what: str) -> float:
    return building_length(value, what, most=50, least=0.01) if not_negative(value, what) else 0.0


@dataclass(frozen=True, kw_only=True)
class GroundFloor(ABC):
    """What all floors share. Wherever a resistance or a U is asked for, a Construction will do.

    Attributes:
        area: In m².
        perimeter: The part of it, in m, that faces outside or an unheated space.
        wall_thickness: Of the whole outer wall, in m.
        soil: ``"clay"``, ``"silt"``, ``"sand"``, ``"gravel"``, ``"rock"`` or a Material. The periodic coefficients
            need that Material's density and specific heat.
        psi: Of the junction of wall and floor, in W/(m·K).
    """

    _TYPE: ClassVar[str]
    area: float
    perimeter: float
    wall_thickness: float
    soil: Material | str = "sand"
    psi: float = 0.0
    name: str = ""
    _working: Mapping[str, Any] = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        width = iso13370.characteristic_dimension(self.area, self.perimeter)
        if not 0.2 <= width <= 1000 or self.perimeter < 0.5:
            raise InputError(Message("floor.impossible_size", area=self.area, perimeter=self.perimeter))
        _height(self.wall_thickness, Message("quantity.wall_thickness"))
        if isinstance(self.soil, Material):
            soil, capacity = self.soil.conductivity, (self.soil.density or 0) * (self.soil.specific_heat or 0)
        else:
            soil, capacity = iso13370.SOILS[one_of(self.soil, iso13370.SOILS, Message("quantity.soil"))]
        delta = iso13370.penetration_depth(soil, capacity) if capacity else None
        if delta and not isinstance(self.soil, Material):
            delta = round(delta, 1)  # As the standard tabulates it for its own kinds of ground.
        working: Working = {"area": self.area, "perimeter": self.perimeter, "B": width, "soil": soil, "delta": delta}
        working |= self._work(width, soil, delta)
        working["psi"] = finite(self.psi, Message("quantity.psi_of_floor"))
        mean = working.pop("H") / self.area
        working["H_g"] = iso13370.steady_coefficient(self.area, self.perimeter, u=mean, psi=self.psi)
        working["H_pi"], working["H_pe"] = working.pop("periodic") or (None, None)
        settle(self, _working=working)

    @abstractmethod
    def _work(self, width: float, soil: float, delta: float | None) -> Working:
        """The steps, with ``U``, ``H`` without ψ, the ``periodic`` pair, and the phase shifts."""

    @property
    def U(self) -> float | None:
        """In W/(m²K). Of a heated basement, the mean over its floor and walls. A partly heated one has none."""
        return self._value("U")

    @property
    def H_g(self) -> float:
        """The steady heat transfer coefficient in W/K, with P·ψ."""
        return float(self._working["H_g"])

    @property
    def H_pi(self) -> float | None:
        """The internal periodic coefficient in W/K."""
        return self._value("H_pi")

    @property
    def H_pe(self) -> float | None:
        """The external periodic coefficient in W/K."""
        return self._value("H_pe")

    def _value(self, key: str) -> float | None:
        return None if self._working[key] is None else float(self._working[key])

    def coefficients(self) -> dict[str, float]:
        """``h_g``, ``h_pi`` and ``h_pe``, as the heat flows in ``standards.iso13370`` take them."""
        if self.H_pi is None or self.H_pe is None:
            raise InputError(
                Message("floor.no_heat_capacity") if self._working["delta"] is None else Message("floor.no_periodic")
            )
        return {"h_g": self.H_g, "h_pi": self.H_pi, "h_pe": self.H_pe}

    def monthly_heat_flows(self, *, inside: float | Iterable[float], outside: Iterable[float]) -> tuple[float, ...]:
        """The mean heat flow in W of each month, from the monthly mean temperatures in °C."""
        return iso13370.monthly_heat_flows(inside, outside, h_edge=self.perimeter * self.psi, **self.coefficients())

    def to_dict(self) -> dict[str, Any]:
        """The whole working, in SI units."""
        return {"name": self.name, "type": self._TYPE, **self._working}

    def _in_ground(self, width: float, soil: float, depth: float, floor: float, wall: float) -> Working:
        """The floor and the walls of a space below ground."""
        common = {"depth": depth, "wall_thickness": self.wall_thickness, "floor_resistance": floor, "soil": soil}
        u_bf = iso13370.basement_floor_u(width, **common)
        u_bw = iso13370.basement_wall_u(wall_resistance=wall, **common)
        return {
            "depth": depth,
            "R_w": wall,
            "d_w": iso13370.equivalent_thickness(wall, soil=soil, r_si=0.13),
            "U_bf": u_bf,
            "U_bw": u_bw,
            "H_ground": iso13370.steady_coefficient(self.area, self.perimeter, u=u_bf, depth=depth, wall_u=u_bw),
        }


@dataclass(frozen=True)
class EdgeInsulation:
    """A strip of insulation along a slab's edge, or a foundation that conducts less than the soil.

    Attributes:
        orientation: ``"horizontal"``, or ``"vertical"``, as a light foundation is.
        extent: The width of a horizontal strip, or the depth below ground of a vertical one, in m.
        thickness: In m.
        material: What it is made of; or give its ``resistance`` in m²K/W.
    """

    orientation: str
    _: KW_ONLY
    extent: float
    thickness: float
    material: Material | None = None
    resistance: float | None = None

    def __post_init__(self) -> None:
        if (self.material is None) == (self.resistance is None):
            raise InputError(Message("floor.edge_material_or_resistance"))
        settle(
            self,
            orientation=one_of(self.orientation, iso13370.ORIENTATIONS, Message("quantity.orientation")),
            extent=building_length(self.extent, Message("quantity.extent_of_edge_insulation"), least=0.01),
            thickness=building_length(self.thickness, Message("quantity.thickness_of_edge_insulation"), least=0.002),
        )


@dataclass(frozen=True, kw_only=True)
class SlabOnGround(GroundFloor):
    """A floor that lies on the ground, at about its level.

    Attributes:
        floor_resistance: R_f, without surface resistances and without lean concrete under the slab.
        edge_insulation: Of several strips only the best counts.
        r_si: The internal surface resistance.
    """

    _TYPE = "slab"
    floor_resistance: Construction | float
    edge_insulation: Sequence[EdgeInsulation] = ()
    r_si: float = 0.17

    def _work(self, width: float, soil: float, delta: float | None) -> Working:
        given = self.edge_insulation
        settle(self, edge_insulation=tuple(given) if isinstance(given, Iterable) else (given,))
        floor = _resistance(self.floor_resistance, "down", Message("quantity.key", key="floor_resistance"))
        common = {"wall_thickness": self.wall_thickness, "soil": soil, "r_si": self.r_si}
        thickness = iso13370.equivalent_thickness(floor, **common)
        bare = iso13370.slab_u(width, floor_resistance=floor, **common)
        strips = [self._strip(edge, width, soil) for edge in self.edge_insulation]
        ground: Working = {"equivalent_thickness": thickness, "soil": soil}
        savings = [iso13370.edge_insulation_psi(**strip, **ground) for strip in strips]
        psi = min(savings, default=0.0)
        if (u := bare + 2 * psi / width) <= 0:
            raise _too_wide()
        working: Working = {"R_f": floor, "d_f": thickness, "U_0": bare}
        shifts = iso13370.phase_shifts(thickness, penetration_depth=delta) if delta else (0.0, 1.0)
        if strips:
            best = strips[savings.index(psi)]
            working |= {"d_extra": best["extra_thickness"], "psi_edge": psi}
            shifts = (0.0, 2.0 if best["orientation"] == "vertical" else 1.0)
        periodic = delta and min(
            iso13370.slab_periodic(self.area, self.perimeter, penetration_depth=delta, **ground, **strip)
            for strip in strips or [{}]
        )
        return working | {"U": u, "H": self.area * u, "periodic": periodic, "alpha": shifts[0], "beta": shifts[1]}

    @staticmethod
    def _strip(edge: EdgeInsulation, width: float, soil: float) -> Working:
        if not isinstance(edge, EdgeInsulation):
            raise InputError(Message("floor.not_edge_insulation", value=edge))
        if edge.orientation == "horizontal" and edge.extent > width / 2:
            raise _too_wide()
        resistance = edge.resistance or 0.0
        if edge.material is not None:
            resistance = resistance_of(paths(SolidLayer(edge.material, edge.thickness), "down"))
        extra = iso13370.extra_thickness(resistance, thickness=edge.thickness, soil=soil)
        return {"extent": edge.extent, "orientation": edge.orientation, "extra_thickness": extra}


def _too_wide() -> InputError:
    return InputError(Message("floor.edge_too_wide"))


@dataclass(frozen=True, kw_only=True)
class SuspendedFloor(GroundFloor):
    """A floor over a crawl space.

    Attributes:
        deck_u: U of the floor itself, with 0.17 on both faces.
        height: Of the floor above the ground outside, in m.
        wall_u: U of the crawl space's wall over that height.
        vent_area, wind_speed, wind_shielding: Natural ventilation, as in ``iso13370.underfloor_ventilation``.
        ventilation: Instead, a known air flow in m³/s; 0 if there is none.
        air_from: ``"outside"`` or ``"inside"``, for that flow.
        ground_resistance: Of insulation lying on the ground.
        depth: Of the crawl space below the ground outside, in m. It counts when over 0.5 m.
        wall_resistance: Of the wall below ground, which such a depth needs.
    """

    _TYPE = "suspended"
    deck_u: Construction | float
    height: float
    wall_u: Construction | float
    vent_area: float | None = None
    wind_speed: float | None = None
    wind_shielding: float | str = "average"
    ventilation: float | None = None
    air_from: str = "outside"
    ground_resistance: Construction | float = 0.0
    depth: float = 0.0
    wall_resistance: Construction | float | None = None

    def _air_flow(self) -> float:
        if self.ventilation is not None and self.vent_area is None and self.wind_speed is None:
            return not_negative(self.ventilation, Message("quantity.ventilation"))
        if self.ventilation is not None or self.vent_area is None or self.wind_speed is None:
            raise InputError(Message("floor.vents_or_ventilation"))
        if self.air_from != "outside":
            raise InputError(Message("floor.vents_with_room_air"))
        return self.perimeter * iso13370.underfloor_ventilation(
            vent_area=self.vent_area, wind_speed=self.wind_speed, wind_shielding=self.wind_shielding
        )

    def _work(self, width: float, soil: float, delta: float | None) -> Working:
        settle(self, air_from=one_of(self.air_from, ("outside", "inside"), "air_from"))
        cover = _resistance(self.ground_resistance, "down", Message("quantity.key", key="ground_resistance"))
        thickness = iso13370.equivalent_thickness(cover, soil=soil, wall_thickness=self.wall_thickness)
        working: Working = {"d_g": thickness}
        depth = self.depth if _height(self.depth, Message("quantity.depth")) > 0.5 else 0.0
        if not depth:
            ground = iso13370.crawl_space_ground_u(
                width, wall_thickness=self.wall_thickness, soil=soil, ground_resistance=cover
            )
        elif self.wall_resistance is None:
            raise InputError(Message("floor.no_wall_resistance"))
        else:
            wall = _resistance(self.wall_resistance, "horizontal", Message("quantity.key", key="wall_resistance"))
            working |= self._in_ground(width, soil, depth, cover, wall)
            ground = working["H_ground"] / self.area
        deck, wall_u = _deck_and_wall(self.deck_u, self.wall_u)
        flow = self._air_flow()
        air = iso13370.AIR_HEAT_CAPACITY * flow
        inward = air if self.air_from == "inside" else 0.0
        direct = _height(self.height, Message("quantity.height")) * self.perimeter * wall_u + air - inward
        u = iso13370.underfloor_u(deck, outward=ground + direct / self.area, inward=inward / self.area)
        periodic = None
        if delta and not inward:
            periodic = iso13370.underfloor_periodic(
                self.area,
                self.perimeter,
                deck_u=deck,
                direct=direct,
                equivalent_thickness=thickness,
                soil=soil,
                penetration_depth=delta,
                depth=depth,
            )
        working |= {"U_g": ground, "U_f": deck, "U_w": wall_u, "ventilation": flow, "U_x": direct / self.area}
        return working | {"b": u / deck, "U": u, "H": self.area * u, "periodic": periodic, "alpha": 0.0, "beta": 0.0}


def _deck_and_wall(deck: Construction | float | None, wall: Construction | float | None) -> tuple[float, float]:
    return (
        _u(deck, Message("quantity.key", key="deck_u"), flow="down", outside="unheated"),
        _u(wall, Message("quantity.key", key="wall_u"), flow="horizontal", outside="external"),
    )


@dataclass(frozen=True, kw_only=True)
class Basement(GroundFloor):
    """A heated, unheated or partly heated basement.

    Attributes:
        depth: Of its floor below the ground outside, in m.
        floor_resistance: R_f of its floor.
        wall_resistance: R_w of its wall below ground.
        heated: The heated share of its area in contact with the ground. Below 1 the next four are needed.
        deck_u: U of the floor over it, with 0.17 on both faces.
        height: Of that floor above the ground outside, in m.
        wall_u: U of the wall over that height.
        volume: In m³.
        air_changes: With outside air, per hour.
    """

    _TYPE = "basement"
    depth: float
    floor_resistance: Construction | float
    wall_resistance: Construction | float
    heated: float = 1.0
    deck_u: Construction | float | None = None
    height: float | None = None
    wall_u: Construction | float | None = None
    volume: float | None = None
    air_changes: float = 0.3

    def _work(self, width: float, soil: float, delta: float | None) -> Working:
        share = (
            float(self.heated)
            if isinstance(self.heated, bool)
            else fraction(self.heated, Message("quantity.heated_share"))
        )
        above = {key: getattr(self, key) for key in ("deck_u", "height", "wall_u", "volume")}
        if share < 1 and (missing := [key for key, value in above.items() if value is None]):
            raise InputError(Message("floor.unheated_basement_incomplete", keys=", ".join(missing)))
        if share == 1 and (unused := [key for key, value in above.items() if value is not None]):
            raise InputError(Message("floor.heated_basement_extras", keys=", ".join(unused)))
        depth = building_length(self.depth, Message("quantity.depth_of_basement"), most=50, least=0.01)
        floor = _resistance(self.floor_resistance, "down", Message("quantity.key", key="floor_resistance"))
        wall = _resistance(self.wall_resistance, "horizontal", Message("quantity.key", key="wall_resistance"))
        thickness = iso13370.equivalent_thickness(floor, soil=soil, wall_thickness=self.wall_thickness)
        working: Working = {"heated": share, "R_f": floor, "d_f": thickness}
        working |= self._in_ground(width, soil, depth, floor, wall)
        common = {"area": self.area, "perimeter": self.perimeter, "depth": depth, "soil": soil}
        common |= {"equivalent_thickness": thickness, "penetration_depth": delta or 0.0}
        h = working["H_ground"]
        u: float | None = h / (self.area + depth * self.perimeter)
        periodic = iso13370.basement_periodic(wall_equivalent_thickness=working["d_w"], **common) if delta else None
        if share < 1:
            deck, wall_u = _deck_and_wall(self.deck_u, self.wall_u)
            direct = _height(self.height, Message("quantity.height")) * self.perimeter * wall_u
            direct += ventilation_coefficient(
                finite(self.volume, Message("quantity.volume")), air_changes=self.air_changes
            )
            cold = iso13370.underfloor_u(deck, outward=(h + direct) / self.area)
            working |= {"U_f": deck, "U_w": wall_u, "b": cold / deck, "H_unheated": self.area * cold}
            u, h = None if share else cold, share * h + (1 - share) * self.area * cold
            if periodic:
                pi, pe = iso13370.underfloor_periodic(deck_u=deck, direct=direct, **common)
                periodic = (share * periodic[0] + (1 - share) * pi, share * periodic[1] + (1 - share) * pe)
        return working | {"U": u, "H": h, "periodic": periodic, "alpha": 0.0, "beta": 1.0}
