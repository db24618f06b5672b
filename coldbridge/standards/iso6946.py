"""ISO 6946: thermal resistance and transmittance of plane building components.

Lengths are in m, R in m²K/W, U in W/(m²K) and temperatures in °C. Clauses are those of the 2017 edition.
"""

import itertools
import math
from collections.abc import Iterable, Mapping
from types import MappingProxyType
from typing import Literal

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge._base.validation import finite, not_negative, one_of, positive
from coldbridge.standards._checks import celsius, emissivity_pair, fraction
from coldbridge.standards.iso13789 import ventilation_coefficient

__all__ = [
    "R_SE",
    "R_SI",
    "air_layer_resistance",
    "air_void_correction",
    "airspace_resistance",
    "anchor_chi",
    "anchor_correction",
    "combine_limits",
    "external_surface_resistance",
    "fastener_correction",
    "internal_surface_resistance",
    "inverted_roof_correction",
    "layer_resistance",
    "parallel_resistance",
    "point_correction",
    "projecting_surface_resistance",
    "roof_space_resistance",
    "round_u",
    "tapered_u",
    "total_resistance",
    "unheated_space_resistance",
    "ventilated_share",
]

Flow = Literal["up", "horizontal", "down"]
Taper = Literal["rectangle", "thickest-at-apex", "thinnest-at-apex", "triangle"]
FLOWS: tuple[Flow, ...] = ("up", "horizontal", "down")
TAPERS: tuple[Taper, ...] = ("rectangle", "thickest-at-apex", "thinnest-at-apex", "triangle")

R_SI: Mapping[str, float] = MappingProxyType({"up": 0.10, "horizontal": 0.13, "down": 0.17})
"""Internal surface resistance by the direction of heat flow. Horizontal reaches 30° either way."""
R_SE = 0.04
"""External surface resistance."""
MAX_AIR_THICKNESS = 0.3
NEGLIGIBLE_CORRECTION = 0.03
NUMERICAL_ROUTE = Message("construction.solve_instead")

_AIR_THICKNESSES = (0.0, 0.005, 0.007, 0.010, 0.015, 0.025, 0.050, 0.100, 0.300)
_AIR_RESISTANCES = {
    "up": (0.0, 0.11, 0.13, 0.15, 0.16, 0.16, 0.16, 0.16, 0.16),
    "horizontal": (0.0, 0.11, 0.13, 0.15, 0.17, 0.18, 0.18, 0.18, 0.18),
    "down": (0.0, 0.11, 0.13, 0.15, 0.17, 0.19, 0.21, 0.22, 0.23),
}
_ROOF_SPACES = {"tiles": 0.06, "sheets": 0.2, "tiles-on-felt": 0.2, "low-emissivity": 0.3, "boards-and-felt": 0.3}
_ANCHORS = {"plastic": 0.002, "stainless": 0.002, "air-gap": 0.002, "galvanised": 0.004, "other": 0.008}


def layer_resistance(thickness: float, conductivity: float) -> float:
    """R = d/λ in m²K/W, from a thickness in m and a design λ in W/(m·K) (ISO 6946:2017, 6.7.1.1)."""
    return not_negative(thickness, Message("quantity.thickness")) / positive(
        conductivity, Message("quantity.conductivity")
    )


def total_resistance(resistances: Iterable[float], *, r_si: float, r_se: float) -> float:
    """R_total in m²K/W of layers in series, from air to air. U is its inverse (ISO 6946:2017, 6.7.1.2)."""
    layers = sum(not_negative(resistance, Message("quantity.resistance_of_each_layer")) for resistance in resistances)
    return not_negative(r_si, "R_si") + layers + not_negative(r_se, "R_se")


def black_body_coefficient(temperature: float) -> float:
    """h_r0 in W/(m²K) at a mean temperature in °C (ISO 6946:2017, Annex C)."""
    return 4 * 5.67e-8 * (celsius(temperature, Message("quantity.mean_temperature")) + 273.15) ** 3


def internal_surface_resistance(flow: str = "horizontal", *, emissivity: float = 0.9, temperature: float = 20) -> float:
    """R_si in m²K/W, at the mean temperature in °C of the surface and its surroundings (ISO 6946:2017, Annex C)."""
    convection = {"up": 5.0, "horizontal": 2.5, "down": 0.7}[one_of(flow, FLOWS, Message("quantity.flow"))]
    return 1 / (
        convection + fraction(emissivity, Message("quantity.surface_emissivity")) * black_body_coefficient(temperature)
    )


def external_surface_resistance(wind_speed: float = 4, *, emissivity: float = 0.9, temperature: float = 10) -> float:
    """R_se in m²K/W, with the wind speed next to the surface in m/s (ISO 6946:2017, Annex C)."""
    convection = 4 + 4 * not_negative(wind_speed, Message("quantity.wind_speed"))
    return 1 / (
        convection + fraction(emissivity, Message("quantity.surface_emissivity")) * black_body_coefficient(temperature)
    )


def projecting_surface_resistance(resistance: float, *, projected_area: float, area: float) -> float:
    """R_s in m²K/W over a projection that conducts well, of developed surface ``area`` (ISO 6946:2017, Annex C)."""
    if positive(projected_area, Message("quantity.projected_area")) > positive(area, Message("quantity.area")):
        raise InputError(Message("construction.projection_too_large"))
    return not_negative(resistance, Message("quantity.surface_resistance")) * projected_area / area


def check_air_thickness(thickness: float) -> float:
    """Refuse an air layer for which the standard gives no resistance."""
    if not_negative(thickness, Message("quantity.thickness_of_air_layer")) > MAX_AIR_THICKNESS * (1 + 1e-9):
        raise InputError(Message("layer.air_too_thick", thickness=thickness))
    return min(thickness, MAX_AIR_THICKNESS)


def air_layer_resistance(thickness: float, *, flow: str = "horizontal") -> float:
    """Tabulated R in m²K/W of unventilated air between faces of emissivity 0.8 or more (ISO 6946:2017, 6.9.2)."""
    thickness = check_air_thickness(thickness)
    rows = zip(_AIR_THICKNESSES, _AIR_RESISTANCES[one_of(flow, FLOWS, Message("quantity.flow"))], strict=True)
    (d0, r0), (d1, r1) = next(pair for pair in itertools.pairwise(rows) if thickness <= pair[1][0])
    return r0 + (r1 - r0) * (thickness - d0) / (d1 - d0)


def _convection(thickness: float, flow: Flow, difference: float) -> float:
    if difference <= 5:
        moving = {"up": 1.95, "horizontal": 1.25, "down": 0.12 * thickness**-0.44}
    else:
        root = math.cbrt(difference)
        moving = {"up": 1.14 * root, "horizontal": 0.73 * root, "down": 0.09 * difference**0.187 * thickness**-0.44}
    return float(max(0.025 / thickness, moving[flow]))


def airspace_resistance(
    thickness: float,
    *,
    flow: str = "horizontal",
    width: float | None = None,
    emissivities: tuple[float, float] = (0.9, 0.9),
    temperature: float = 10,
    temperature_difference: float = 5,
    pitch: float | None = None,
) -> float:
    """R in m²K/W of an unventilated airspace, from convection and radiation (ISO 6946:2017, Annex D).

    Args:
        thickness: Along the heat flow. A layer may be 0.3 m at most.
        flow: ``"up"``, ``"horizontal"`` or ``"down"``.
        width: Across the heat flow, for a small or divided void. Without it the space is a wide layer.
        emissivities: Of the two faces that the heat crosses.
        temperature: The mean of those faces.
        temperature_difference: Between them, in K.
        pitch: Of a sloping layer with heat flowing upwards: 0° is flat and 90° a wall.
    """
    thickness = positive(thickness, Message("quantity.thickness_of_airspace"))
    direction = one_of(flow, FLOWS, Message("quantity.flow"))
    difference = not_negative(temperature_difference, Message("quantity.temperature_difference"))
    convection = _convection(thickness, direction, difference)
    if pitch is not None:
        if direction == "down" or not 0 <= finite(pitch, Message("quantity.pitch")) <= 90:
            raise InputError(Message("layer.bad_pitch"))
        flat, upright = _convection(thickness, "up", difference), _convection(thickness, "horizontal", difference)
        convection = flat + (upright - flat) * pitch / 90
    first, second = emissivity_pair(emissivities)
    if width is None:
        check_air_thickness(thickness)
        view = 1.0
    else:
        view = view_factor(thickness, width)
    return 1 / (convection + black_body_coefficient(temperature) / (1 / first + 1 / second - 2 + 1 / view))


def view_factor(depth: float, width: float) -> float:
    """The share of radiation that crosses a long rectangular void whose sides reradiate."""
    ratio = positive(depth, Message("quantity.depth_of_void")) / positive(width, Message("quantity.width_of_void"))
    return (1 + 1 / (math.hypot(1, ratio) + ratio)) / 2


def ventilated_share(openings: float) -> float:
    """The weight of the well ventilated case in R_total: 0 up to 500, and 1 from 1500 (ISO 6946:2017, 6.9.3).

    ``openings`` is in mm² for each metre of length of a vertical layer, or each m² of a horizontal one.
    """
    if 0 < not_negative(openings, Message("quantity.openings_of_air_layer")) < 1:
        raise InputError(Message("layer.openings_unit", openings=openings))
    return min(max((openings - 500) / 1000, 0.0), 1.0)


def roof_space_resistance(roof: str) -> float:
    """R_u in m²K/W of a ventilated roof space and its uninsulated roof, without R_se (ISO 6946:2017, 6.10.2).

    ``roof`` is ``"tiles"`` (bare), ``"sheets"``, ``"tiles-on-felt"`` (or on boards), ``"low-emissivity"`` (either of
    the last two with such an underside) or ``"boards-and-felt"``.
    """
    return _ROOF_SPACES[one_of(roof, _ROOF_SPACES, Message("quantity.roof"))]


def unheated_space_resistance(
    inner_area: float, *, envelope: Iterable[tuple[float, float]], volume: float, air_changes: float = 3
) -> float:
    """R_u in m²K/W of an unheated space with an uninsulated envelope, without R_se (ISO 6946:2017, 6.10.3).

    Args:
        inner_area: In m², between the heated and the unheated space.
        envelope: The area and U of each part between the space and outside, except its ground floor. An unknown U is 2.
        volume: In m³.
        air_changes: With outside air, per hour.
    """
    outward = sum(
        positive(area, Message("quantity.each_area")) * positive(u, Message("quantity.u_value")) for area, u in envelope
    )
    outward += ventilation_coefficient(volume, air_changes=air_changes)
    return positive(inner_area, Message("quantity.inner_area")) / positive(
        outward, Message("quantity.heat_loss_of_unheated_space")
    )


def parallel_resistance(paths: Iterable[tuple[float, float]]) -> float:
    """R in m²K/W of paths side by side, each given as its share of the area and its R (ISO 6946:2017, 6.7.2).

    Over the sections of a component this is the upper limit. Over the parts of a layer it is that layer's term in the
    lower limit.
    """
    checked = [
        (positive(share, Message("quantity.share_of_area")), positive(r, Message("quantity.each_resistance")))
        for share, r in paths
    ]
    return positive(sum(share for share, _ in checked), Message("quantity.area")) / sum(
        share / r for share, r in checked
    )


def combine_limits(upper: float, lower: float) -> tuple[float, float]:
    """R_total in m²K/W of an inhomogeneous component, and its largest relative error (ISO 6946:2017, 6.7.2)."""
    if (
        ratio := positive(upper, Message("quantity.upper_limit")) / positive(lower, Message("quantity.lower_limit"))
    ) > 1.5:
        raise InputError(
            Message("construction.limits_apart", upper=upper, ratio=ratio, lower=lower, remedy=NUMERICAL_ROUTE)
        )
    return (upper + lower) / 2, abs(upper - lower) / (upper + lower)


def _mean_u(x: float) -> float:
    """ln(1 + x)/x: the mean of R_0/R along a line over which R rises from R_0 by x·R_0."""
    return math.log1p(x) / x if x else 1.0


def tapered_u(shape: str, *, base: float, greatest: float, middle: float | None = None) -> float:
    """Mean U in W/(m²K) of one part of a component with a layer that tapers from nothing (ISO 6946:2017, Annex E).

    Args:
        shape: ``"rectangle"``, or a triangle: ``"thickest-at-apex"``, ``"thinnest-at-apex"``, or ``"triangle"``
            with another thickness at each vertex.
        base: R_0, of everything but the taper, with the surface resistances.
        greatest: R_2, of the taper where it is thickest.
        middle: R_1, of the taper at the middle vertex of a ``"triangle"``.
    """
    shape = one_of(shape, TAPERS, Message("quantity.shape"))
    top = positive(greatest, Message("quantity.greatest_resistance_of_taper")) / positive(
        base, Message("quantity.base_resistance")
    )
    if (shape == "triangle") != (middle is not None):
        raise InputError(Message("taper.middle_vertex"))
    if shape == "rectangle":
        return _mean_u(top) / base
    mid = (
        top
        if shape == "thinnest-at-apex"
        else not_negative(middle or 0, Message("quantity.value_at_middle_vertex")) / base
    )
    if mid > top:
        raise InputError(Message("taper.middle_too_thick"))
    if top < 1e-5:
        return 1 / (base * (1 + (mid + top) / 3))
    # The three formulas for triangles are one divided difference of R·ln R, which in this form is never 0/0.
    rise = (top - mid) / (1 + mid)
    return 2 * (math.log1p(rise) + _mean_u(rise) - _mean_u(mid)) / (top * base)


def _share_squared(resistance: float, total: float) -> float:
    if not_negative(resistance, Message("quantity.resistance_of_layer")) > positive(
        total, Message("quantity.total_resistance")
    ):
        raise InputError(Message("correction.layer_over_total"))
    return (resistance / total) ** 2


def air_void_correction(level: int, *, resistance: float, total: float) -> float:
    """ΔU_g in W/(m²K) for a layer of this ``resistance``, of a ``total`` without bridges (ISO 6946:2017, F.2).

    Level 0 has no voids of note, 1 has gaps through the insulation, and at 2 air circulates through them.
    """
    if isinstance(level, bool) or level not in (0, 1, 2):
        raise InputError(Message("correction.bad_level", level=level))
    return (0.0, 0.01, 0.04)[int(level)] * _share_squared(resistance, total)


def point_correction(count: float, *, chi: float) -> float:
    """ΔU_f in W/(m²K) for ``count`` fasteners per m², each with this χ in W/K (ISO 6946:2017, F.3.1)."""
    return not_negative(count, Message("quantity.number_of_fasteners")) * finite(
        chi, Message("quantity.chi_of_fastener")
    )


def fastener_correction(
    count: float,
    *,
    conductivity: float,
    area: float,
    thickness: float,
    resistance: float,
    total: float,
    length: float | None = None,
    edition: int = 2017,
) -> float:
    """ΔU_f in W/(m²K) by the approximate method, unless both ends are on metal sheets (ISO 6946:2017, F.3.2).

    Args:
        count: Fasteners per m².
        conductivity: Of a fastener. Under 1 W/(m·K) there is no correction.
        area: Its cross-section in m².
        thickness: d_0, of the insulation.
        resistance: Of the whole thickness of that insulation.
        total: Resistance of the component without bridges.
        length: d_1, of a fastener within the insulation: less than d_0 if recessed, more if slanted.
        edition: 2017 divides by d_1, and 2007 by d_0.
    """
    if edition not in (2007, 2017):
        raise InputError(Message("correction.bad_edition", edition=edition))
    thickness = positive(thickness, Message("quantity.thickness_of_insulation"))
    length = thickness if length is None else positive(length, Message("quantity.length_of_fastener"))
    reach = min(length / thickness, 1.0)
    conductance = not_negative(count, Message("quantity.number_of_fasteners")) * positive(
        area, Message("quantity.cross_section_of_fastener")
    )
    if positive(conductivity, Message("quantity.conductivity_of_fastener")) < 1:
        return 0.0
    conductance *= conductivity / (length if edition == 2017 else thickness)
    return 0.8 * reach * conductance * _share_squared(reach * resistance, total)


def inverted_roof_correction(rainfall: float, *, resistance: float, total: float, fx: float = 0.04) -> float:
    """ΔU_r in W/(m²K) for rain between XPS of this ``resistance`` and the membrane below it (ISO 6946:2017, F.4).

    ``rainfall`` is the mean of the heating season in mm/day. The default ``fx``, in W·day/(m²·K·mm), is that of one
    butt-jointed layer under gravel.
    """
    if not_negative(rainfall, Message("quantity.rainfall")) > 50:
        raise InputError(Message("correction.rainfall_unit", rainfall=rainfall))
    return rainfall * not_negative(fx, Message("quantity.factor_fx")) * _share_squared(resistance, total)


def anchor_chi(pin: str) -> float:
    """The default χ in W/K of an anchor in an external insulation system: a rule for ETICS, not of ISO 6946.

    ``pin`` is ``"plastic"``, ``"stainless"`` or ``"galvanised"`` (both with a plastic-covered head), ``"air-gap"``
    (at the head) or ``"other"``.
    """
    return _ANCHORS[one_of(pin, _ANCHORS, Message("quantity.anchor"))]


def anchor_correction(count: float, *, chi: float) -> float:
    """ΔU in W/(m²K) for ``count`` anchors per m², counted from 0.04 on: a rule for ETICS, not of ISO 6946."""
    correction = point_correction(count, chi=not_negative(chi, Message("quantity.chi_of_anchor")))
    return correction if correction >= 0.04 * (1 - 1e-9) else 0.0


def round_u(u: float) -> float:
    """U in W/(m²K) as a final result: to two significant figures, halves upwards (ISO 6946:2017, 6.5.2)."""
    return float(f"{finite(u, 'U') * (1 + 1e-12):.2g}")
