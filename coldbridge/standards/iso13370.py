"""ISO 13370:2017: heat transfer through the ground.

Lengths are in m, areas in m², R in m²K/W, U in W/(m²K) and H in W/K. ``floor_width`` is the characteristic dimension B,
``soil`` the ground's λ in W/(m·K), and ``floor_resistance`` and ``wall_resistance`` leave out the surface resistances.
"""

import math
from collections.abc import Iterable, Mapping
from types import MappingProxyType
from typing import Literal

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge._base.validation import finite, not_negative, one_of, positive
from coldbridge.standards._checks import twelve

__all__ = [
    "AIR_HEAT_CAPACITY",
    "SOILS",
    "basement_floor_u",
    "basement_periodic",
    "basement_wall_u",
    "characteristic_dimension",
    "crawl_space_ground_u",
    "edge_insulation_psi",
    "equivalent_thickness",
    "extra_thickness",
    "monthly_heat_flows",
    "penetration_depth",
    "phase_shifts",
    "seasonal_heat_flow",
    "sinusoidal_heat_flows",
    "slab_periodic",
    "slab_u",
    "steady_coefficient",
    "suspended_floor_u",
    "underfloor_periodic",
    "underfloor_temperature",
    "underfloor_u",
    "underfloor_ventilation",
]

Orientation = Literal["horizontal", "vertical"]
ORIENTATIONS: tuple[Orientation, ...] = ("horizontal", "vertical")

AIR_HEAT_CAPACITY = 1450 / (2 * 0.59)
"""ρ·c_p of air in J/(m³K), about 1230: what the standard's two formulas for underfloor ventilation imply."""
SOILS: Mapping[str, tuple[float, float]] = MappingProxyType(
    {"clay": (1.5, 3e6), "silt": (1.5, 3e6), "sand": (2.0, 2e6), "gravel": (2.0, 2e6), "rock": (3.5, 2e6)}
)
"""λ, and ρ·c in J/(m³K). Unknown ground counts as sand."""
WIND_SHIELDING: Mapping[str, float] = MappingProxyType({"sheltered": 0.02, "average": 0.05, "exposed": 0.10})

_SOIL = Message("quantity.conductivity_of_soil")
_THICKNESS = Message("quantity.equivalent_thickness")
_AREA = Message("quantity.floor_area")
_DEPTH = Message("quantity.depth")
_WIDTH = Message("quantity.floor_width_b")


def characteristic_dimension(area: float, perimeter: float) -> float:
    """B in m, from the area and the perimeter towards outside or an unheated space (ISO 13370:2017, 6.7.1)."""
    return 2 * positive(area, _AREA) / positive(perimeter, Message("quantity.exposed_perimeter"))


def equivalent_thickness(
    resistance: float, *, soil: float, wall_thickness: float = 0, r_si: float = 0.17, r_se: float = 0.04
) -> float:
    """d_f in m of a floor or, without ``wall_thickness``, d_w of a wall (ISO 13370:2017, 6.7.2)."""
    total = (
        not_negative(r_si, "R_si")
        + not_negative(resistance, Message("quantity.resistance"))
        + not_negative(r_se, "R_se")
    )
    thickness = not_negative(wall_thickness, Message("quantity.wall_thickness")) + positive(soil, _SOIL) * total
    return positive(thickness, _THICKNESS)


def _bare_u(floor_width: float, thickness: float, soil: float) -> float:
    arc = math.pi * positive(floor_width, _WIDTH)
    return 2 * soil / (arc + thickness) * math.log1p(arc / thickness)


def slab_u(
    floor_width: float,
    *,
    wall_thickness: float,
    floor_resistance: float,
    soil: float,
    r_si: float = 0.17,
    r_se: float = 0.04,
) -> float:
    """U in W/(m²K) of a slab on ground without edge insulation (ISO 13370:2017, 7.1)."""
    thickness = equivalent_thickness(floor_resistance, soil=soil, wall_thickness=wall_thickness, r_si=r_si, r_se=r_se)
    if thickness < positive(floor_width, _WIDTH):
        return _bare_u(floor_width, thickness, soil)
    return soil / (0.457 * floor_width + thickness)


def extra_thickness(resistance: float, *, thickness: float, soil: float) -> float:
    """d′ in m that edge insulation, or a light foundation, adds to the ground it replaces (ISO 13370:2017, Annex D)."""
    extra = positive(soil, _SOIL) * positive(resistance, Message("quantity.resistance_of_edge_insulation"))
    if extra < positive(thickness, Message("quantity.thickness_of_edge_insulation")):
        raise InputError(Message("floor.edge_conducts"))
    return extra - thickness


def edge_reach(extent: float, orientation: str) -> float:
    """The length of path that a strip covers: its width, or twice its depth."""
    vertical = one_of(orientation, ORIENTATIONS, Message("quantity.orientation")) == "vertical"
    return positive(extent, Message("quantity.extent_of_edge_insulation")) * (2 if vertical else 1)


def edge_insulation_psi(
    extent: float, *, orientation: str, extra_thickness: float, equivalent_thickness: float, soil: float
) -> float:
    """ψ_g,ed in W/(m·K) of a strip that is small beside the building. U changes by 2ψ/B (ISO 13370:2017, Annex D).

    ``extent`` is the width of a ``"horizontal"`` strip or the depth below ground of a ``"vertical"`` one.
    """
    reach, thickness = (
        edge_reach(extent, orientation),
        positive(equivalent_thickness, _THICKNESS),
    )
    insulated = thickness + not_negative(extra_thickness, Message("quantity.extra_thickness"))
    return -positive(soil, _SOIL) / math.pi * (math.log1p(reach / thickness) - math.log1p(reach / insulated))


def basement_floor_u(
    floor_width: float,
    *,
    depth: float,
    wall_thickness: float,
    floor_resistance: float,
    soil: float,
    r_si: float = 0.17,
    r_se: float = 0.04,
) -> float:
    """U_bf in W/(m²K) of a basement floor ``depth`` below the ground outside (ISO 13370:2017, 7.3.2)."""
    cover = not_negative(wall_thickness, Message("quantity.wall_thickness")) + not_negative(depth, _DEPTH) / 2
    return slab_u(floor_width, wall_thickness=cover, floor_resistance=floor_resistance, soil=soil, r_si=r_si, r_se=r_se)


def basement_wall_u(
    *,
    depth: float,
    wall_thickness: float,
    floor_resistance: float,
    wall_resistance: float,
    soil: float,
    r_si: float = 0.13,
    r_se: float = 0.04,
    floor_r_si: float = 0.17,
) -> float:
    """U_bw in W/(m²K) of a basement wall below ground. ``r_si`` is the wall's (ISO 13370:2017, 7.3.3)."""
    floor = equivalent_thickness(floor_resistance, soil=soil, wall_thickness=wall_thickness, r_si=floor_r_si, r_se=r_se)
    wall = equivalent_thickness(wall_resistance, soil=soil, r_si=r_si, r_se=r_se)
    least, depth = min(floor, wall), positive(depth, _DEPTH)
    return 2 * soil / (math.pi * depth) * (1 + 0.5 * least / (least + depth)) * math.log1p(depth / wall)


def underfloor_ventilation(*, vent_area: float, wind_speed: float, wind_shielding: float | str) -> float:
    """Natural ventilation of a crawl space in m³/s for each metre of exposed perimeter (ISO 13370:2017, Annex G).

    Args:
        vent_area: In m² for each metre of perimeter.
        wind_speed: The mean at a height of 10 m, in m/s.
        wind_shielding: f_w, or ``"sheltered"`` (0.02), ``"average"`` (0.05) or ``"exposed"`` (0.10).
    """
    if isinstance(wind_shielding, str):
        wind_shielding = WIND_SHIELDING[one_of(wind_shielding, WIND_SHIELDING, Message("quantity.wind_shielding"))]
    if not_negative(vent_area, Message("quantity.vent_area")) >= 1:
        raise InputError(Message("floor.vent_area_unit", vent_area=vent_area))
    return (
        0.59
        * vent_area
        * not_negative(wind_speed, Message("quantity.wind_speed"))
        * not_negative(wind_shielding, "f_w")
    )


def crawl_space_ground_u(
    floor_width: float, *, wall_thickness: float, soil: float, ground_resistance: float = 0
) -> float:
    """U_g in W/(m²K) of the ground of a crawl space up to 0.5 m below the ground outside (ISO 13370:2017, 7.2)."""
    return _bare_u(floor_width, equivalent_thickness(ground_resistance, soil=soil, wall_thickness=wall_thickness), soil)


def suspended_floor_u(
    floor_width: float,
    *,
    deck_u: float,
    wall_thickness: float,
    height: float,
    wall_u: float,
    vent_area: float,
    wind_speed: float,
    wind_shielding: float | str,
    soil: float,
    ground_resistance: float = 0,
) -> float:
    """U in W/(m²K) of a floor over a naturally ventilated crawl space (ISO 13370:2017, 7.2).

    ``deck_u`` has 0.17 on both faces, ``height`` is that of the floor above the ground outside, ``wall_u`` is of the
    crawl space's wall over that height, and ``ground_resistance`` is of insulation lying on the ground.
    """
    ground = crawl_space_ground_u(
        floor_width, wall_thickness=wall_thickness, soil=soil, ground_resistance=ground_resistance
    )
    air = underfloor_ventilation(vent_area=vent_area, wind_speed=wind_speed, wind_shielding=wind_shielding)
    edge = (
        not_negative(height, Message("quantity.height")) * not_negative(wall_u, Message("quantity.u_of_wall"))
        + AIR_HEAT_CAPACITY * air
    )
    return underfloor_u(deck_u, outward=ground + 2 * edge / floor_width)


def underfloor_u(deck_u: float, *, outward: float, inward: float = 0) -> float:
    """U in W/(m²K) of a floor over a crawl space or an unheated basement (ISO 13370:2017, 7.2, 7.4 and Annex G).

    For each m² of floor, ``outward`` is the H from that space to outside, by ground, walls and outside air together,
    and ``inward`` is that of room air blown into it. The heat which that air brings belongs to the ventilation loss.
    """
    total = (
        positive(deck_u, Message("quantity.u_of_deck"))
        + positive(outward, Message("quantity.outward_h"))
        + not_negative(inward, "H")
    )
    return deck_u * outward / total


def underfloor_temperature(deck_u: float, *, outward: float, inside: float, outside: float, inward: float = 0) -> float:
    """The mean temperature in °C of the space of `underfloor_u` (ISO 13370:2017, Annex G)."""
    share = underfloor_u(deck_u, outward=outward, inward=inward) / deck_u
    return inside - share * (
        finite(inside, Message("quantity.inside_temperature"))
        - finite(outside, Message("quantity.outside_temperature"))
    )


def steady_coefficient(
    area: float, perimeter: float, *, u: float, psi: float = 0, depth: float = 0, wall_u: float = 0
) -> float:
    """H_g = A·U + z·P·U_bw + P·ψ in W/K. Only a heated basement has the middle term (ISO 13370:2017, 7.1 to 7.4)."""
    walls = not_negative(depth, _DEPTH) * not_negative(wall_u, Message("quantity.u_of_wall"))
    edge = positive(perimeter, Message("quantity.exposed_perimeter")) * (
        walls + finite(psi, Message("quantity.psi_of_floor"))
    )
    return positive(area, _AREA) * not_negative(u, Message("quantity.u_of_floor")) + edge


def penetration_depth(soil: float, heat_capacity: float) -> float:
    """δ in m, the depth at which the yearly wave falls to 1/e, for ρ·c in J/(m³K) (ISO 13370:2017, Annex H)."""
    diffusivity = positive(soil, _SOIL) / positive(heat_capacity, Message("quantity.heat_capacity_of_soil"))
    return math.sqrt(3.15e7 * diffusivity / math.pi)


def _admittance(thickness: float, soil: float, delta: float) -> float:
    ratio = positive(delta, Message("quantity.penetration_depth")) / positive(thickness, _THICKNESS)
    return positive(soil, _SOIL) / thickness * math.sqrt(2 / ((1 + ratio) ** 2 + 1))


def _edge(perimeter: float, thickness: float, soil: float, delta: float) -> float:
    ratio = positive(delta, Message("quantity.penetration_depth")) / positive(thickness, _THICKNESS)
    return 0.37 * positive(perimeter, Message("quantity.perimeter")) * positive(soil, _SOIL) * math.log1p(ratio)


def slab_periodic(
    area: float,
    perimeter: float,
    *,
    equivalent_thickness: float,
    soil: float,
    penetration_depth: float,
    extent: float | None = None,
    orientation: str = "vertical",
    extra_thickness: float = 0,
) -> tuple[float, float]:
    """H_pi and H_pe in W/K of a slab, with a strip as in `edge_insulation_psi` (ISO 13370:2017, Annex H)."""
    external = _edge(perimeter, equivalent_thickness, soil, penetration_depth)
    if extent is not None:
        bare = math.exp(-edge_reach(extent, orientation) / penetration_depth)
        thickness = equivalent_thickness + not_negative(extra_thickness, Message("quantity.extra_thickness"))
        external = bare * external + (1 - bare) * _edge(perimeter, thickness, soil, penetration_depth)
    return positive(area, _AREA) * _admittance(equivalent_thickness, soil, penetration_depth), external


def basement_periodic(
    area: float,
    perimeter: float,
    *,
    depth: float,
    equivalent_thickness: float,
    wall_equivalent_thickness: float,
    soil: float,
    penetration_depth: float,
) -> tuple[float, float]:
    """H_pi and H_pe in W/K of a heated basement (ISO 13370:2017, Annex H)."""
    floor, wall = (equivalent_thickness, soil, penetration_depth), (wall_equivalent_thickness, soil, penetration_depth)
    walls = not_negative(depth, _DEPTH) * positive(perimeter, Message("quantity.perimeter"))
    internal = positive(area, _AREA) * _admittance(*floor) + walls * _admittance(*wall)
    reaching = math.exp(-depth / penetration_depth)
    return internal, reaching * _edge(perimeter, *floor) + 2 * (1 - reaching) * _edge(perimeter, *wall)


def underfloor_periodic(
    area: float,
    perimeter: float,
    *,
    deck_u: float,
    direct: float,
    equivalent_thickness: float,
    soil: float,
    penetration_depth: float,
    depth: float = 0,
) -> tuple[float, float]:
    """H_pi and H_pe in W/K over an unheated basement or, unconfirmed, a crawl space (ISO 13370:2017, Annex H).

    ``direct`` is the H from that space to outside through its walls above ground and by ventilation.
    """
    edge = _edge(perimeter, equivalent_thickness, soil, penetration_depth)
    deck = positive(area, _AREA) * positive(deck_u, Message("quantity.u_of_deck"))
    below = (area + not_negative(depth, _DEPTH) * perimeter) * soil / penetration_depth + not_negative(direct, "H")
    external = edge * (2 - math.exp(-depth / penetration_depth)) + direct
    return deck * below / (deck + below), deck * external / (deck + below)


def phase_shifts(equivalent_thickness: float, *, penetration_depth: float) -> tuple[float, float]:
    """Months by which a slab's heat flow leads inside (α) and lags outside (β) (ISO 13370:2017, Annex H)."""
    ratio = positive(penetration_depth, "δ") / positive(equivalent_thickness, _THICKNESS)
    return 1.5 - 6 / math.pi * math.atan(1 / (1 + ratio)), 1.5 - 0.42 * math.log1p(ratio)


def monthly_heat_flows(
    inside: float | Iterable[float],
    outside: Iterable[float],
    *,
    h_g: float,
    h_pi: float,
    h_pe: float,
    h_edge: float = 0,
) -> tuple[float, ...]:
    """Mean heat flow in W for each month, from the monthly mean temperatures in °C (ISO 13370:2017, Annex C).

    ``h_edge`` is the part P·ψ of ``h_g``. It follows each month's temperatures without delay.
    """
    inner, outer = (
        twelve(inside, Message("quantity.inside_temperature")),
        twelve(outside, Message("quantity.outside_temperature")),
    )
    mean_in, mean_out = sum(inner) / 12, sum(outer) / 12
    _check_coefficients(h_g, h_pi, h_pe, h_edge)
    steady = (h_g - h_edge) * (mean_in - mean_out)
    return tuple(
        steady + h_edge * (t_i - t_e) - h_pi * (mean_in - t_i) + h_pe * (mean_out - t_e)
        for t_i, t_e in zip(inner, outer, strict=True)
    )


def _check_coefficients(*values: float, amplitudes: Iterable[float] = ()) -> None:
    for value in values:
        finite(value, Message("quantity.periodic_input"))
    for amplitude in amplitudes:
        if not_negative(amplitude, Message("quantity.amplitude")) > 100:
            raise InputError(Message("floor.amplitude_too_large", amplitude=amplitude))


def sinusoidal_heat_flows(
    mean_difference: float,
    *,
    h_g: float,
    h_pi: float,
    h_pe: float,
    outside_amplitude: float,
    inside_amplitude: float = 0,
    coldest_month: float = 1,
    alpha: float = 0,
    beta: float = 1,
) -> tuple[float, ...]:
    """Mean heat flow in W for each month, for sine waves ``mean_difference`` K apart (ISO 13370:2017, Annex C)."""
    _check_coefficients(mean_difference, h_g, h_pi, h_pe, alpha, beta, amplitudes=(outside_amplitude, inside_amplitude))
    if max(abs(alpha), abs(beta)) > 6:
        raise InputError(Message("floor.phase_shift_too_large", alpha=alpha, beta=beta))
    if not 0 <= finite(coldest_month, Message("quantity.coldest_month")) <= 13:
        raise InputError(Message("floor.bad_month", month=coldest_month))
    return tuple(
        h_g * mean_difference
        - h_pi * inside_amplitude * math.cos(math.pi * (month - coldest_month + alpha) / 6)
        + h_pe * outside_amplitude * math.cos(math.pi * (month - coldest_month - beta) / 6)
        for month in range(1, 13)
    )


def seasonal_heat_flow(
    mean_difference: float,
    *,
    months: float,
    h_g: float,
    h_pi: float,
    h_pe: float,
    outside_amplitude: float,
    inside_amplitude: float = 0,
) -> float:
    """Mean heat flow in W over a heating season of this many months; 0 gives the peak (ISO 13370:2017, Annex C)."""
    if not_negative(months, Message("quantity.length_of_season")) > 12:
        raise InputError(Message("floor.season_too_long", months=months))
    _check_coefficients(mean_difference, h_g, h_pi, h_pe, amplitudes=(outside_amplitude, inside_amplitude))
    angle = math.pi * months / 12
    swing = h_pe * outside_amplitude - h_pi * inside_amplitude
    return h_g * mean_difference + (math.sin(angle) / angle if angle else 1.0) * swing
