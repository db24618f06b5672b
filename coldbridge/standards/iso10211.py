"""ISO 10211:2017: the rules that are formulas. Lengths in m, λ in W/(m·K), R in m²K/W, U in W/(m²K)."""

import math
from collections.abc import Iterable

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Joined, Message
from coldbridge._base.validation import finite, not_negative, positive

__all__ = [
    "building_coupling",
    "cut_distance",
    "equivalent_conductivity",
    "ground_extents",
    "may_move_interface",
    "may_move_surface",
    "may_omit_layer",
    "mean_conductivity",
]

LAYER_RATIO = 1.5
"""A quasi-homogeneous layer may conduct this many times as well as the poorest conductor in it."""
_METAL = 3.0


def cut_distance(thickness: float) -> float:
    """d_min, the least distance from the central element to the cut through a flank of this thickness (7.2.3)."""
    return max(1.0, 3 * not_negative(thickness, Message("quantity.thickness_of_flank")))


def ground_extents(
    floor_width: float, *, wall_thickness: float, floor_depth: float = 0.0, heat_flow: bool = True
) -> tuple[float, float]:
    """How far the soil reaches outwards from the wall, and downwards from ground level (7.2.4, Table 5).

    Args:
        floor_width: b, the floor's smaller side, or B in 2D.
        floor_depth: How far the floor lies below ground level.
        heat_flow: False gives the smaller extents that serve surface temperatures alone.
    """
    deep = finite(floor_depth, Message("quantity.depth_of_floor")) > 2
    if heat_flow:
        reach = 2.5 * positive(floor_width, Message("quantity.floor_width"))
        return reach, reach + (floor_depth if deep else 0.0)
    return 3 * positive(wall_thickness, Message("quantity.thickness_of_wall")), floor_depth + 1 if deep else 3.0


def may_move_surface(distance: float, conductivity: float) -> bool:
    """Whether the model may move the surface of a material by this distance (7.3.2, formula 1)."""
    conductivity = positive(conductivity, Message("quantity.conductivity"))
    return conductivity < _METAL and not_negative(distance, Message("quantity.distance")) <= 0.03 * conductivity * (
        1 + 1e-9
    )


def may_move_interface(gaining: float, losing: float) -> bool:
    """Whether the model may move an interface so that the first conductivity replaces the second (7.3.2).

    The move must also be at right angles to the inner surface.
    """
    return (
        positive(losing, Message("quantity.conductivity"))
        <= positive(gaining, Message("quantity.conductivity"))
        < _METAL
    )


def may_omit_layer(thickness: float, conductivity: float) -> bool:
    """Whether a layer may be left out for being thin and no metal (7.3.2)."""
    return (
        positive(thickness, Message("quantity.thickness")) <= 0.001
        and positive(conductivity, Message("quantity.conductivity")) < _METAL
    )


def equivalent_conductivity(thickness: float, *, u: float, other_resistance: float) -> float:
    """λ′ of a quasi-homogeneous layer, for coupling coefficients (7.3.3, formulas 2 and 3).

    Args:
        u: L3D/A or L2D/l of the element with its bridges.
        other_resistance: Of the homogeneous layers and both surfaces.
    """
    left = 1 / positive(u, "U") - not_negative(other_resistance, Message("quantity.resistance_of_other_layers"))
    if left <= 0:
        raise InputError(Message("quasi_homogeneous.bridge_elsewhere"))
    return positive(thickness, Message("quantity.thickness")) / left


def mean_conductivity(
    conductivity: float,
    thickness: float,
    *,
    bridge_conductivity: float,
    fraction: float,
    other_resistance: float,
    width: float | None = None,
    cross_section: float | None = None,
    inner_resistance: float = 0.0,
    inner_layer: tuple[float, float] | None = None,
) -> float:
    """λ′ of a quasi-homogeneous layer, for ψ, χ and surface temperatures (7.3.3, formula 4 and Table 6).

    The bridges must cross the whole layer at about right angles.

    Args:
        conductivity: Of the layer without its bridges.
        fraction: The bridges' share of the layer's area.
        other_resistance: Of the element's other layers, without the surfaces.
        width: Of a linear bridge.
        cross_section: Of a point bridge, in m².
        inner_resistance: Between the layer and the inner surface.
        inner_layer: λ and d of the layer on the inner side with the largest λ·d.

    Raises:
        InputError: If the standard does not allow the layer, with the condition that fails.
    """
    resistance = positive(thickness, Message("quantity.layer_thickness")) / positive(
        conductivity, Message("quantity.layer_conductivity")
    )
    bridge = positive(bridge_conductivity, Message("quantity.bridge_conductivity"))
    if not 0 <= finite(fraction, Message("quantity.fraction")) < 1:
        raise InputError(Message("quasi_homogeneous.bad_fraction", fraction=fraction))
    mean = fraction * bridge + (1 - fraction) * conductivity
    if (width is None) == (cross_section is None):
        raise InputError(Message("quasi_homogeneous.width_or_section"))
    if width is not None:
        conditions = {
            Message("quasi_homogeneous.linear_conductivity"): bridge <= 1.5,
            Message("quasi_homogeneous.linear_width"): positive(width, Message("quantity.width")) <= 0.05 + 1e-12,
            Message("quasi_homogeneous.linear_resistance"): resistance <= 0.5,
        }
    else:
        spreading = inner_layer is not None and inner_layer[0] >= 0.5 and inner_layer[1] >= 0.1 - 1e-12
        conditions = {
            Message("quasi_homogeneous.point_conductivity"): bridge > _METAL,
            Message("quasi_homogeneous.point_section"): positive(cross_section, Message("quantity.cross_section"))
            <= 30e-6 + 1e-15,
            Message("quasi_homogeneous.point_resistance"): (resistance <= 0.5 or inner_resistance >= 0.5 or spreading),
        }
    whole = thickness / mean + not_negative(other_resistance, Message("quantity.resistance_of_other_layers"))
    conditions[Message("quasi_homogeneous.element_resistance")] = whole >= 1.5
    conditions[Message("quasi_homogeneous.ratio")] = mean <= LAYER_RATIO * min(conductivity, bridge)
    if failed := Joined((condition for condition, holds in conditions.items() if not holds), Message("word.and")):
        raise InputError(Message("quasi_homogeneous.not_allowed", conditions=failed))
    return mean


def building_coupling(
    *,
    planes: Iterable[tuple[float, float]] = (),
    sections: Iterable[tuple[float, float]] = (),
    corners: Iterable[float] = (),
) -> float:
    """L in W/K of a building that is divided into models which do not overlap (10.3, formula 8).

    Args:
        planes: U and area of each plane part.
        sections: L2D and length of each 2D model.
        corners: L3D of each 3D model.
    """
    products = [
        not_negative(a, Message("quantity.u_or_l2d")) * not_negative(b, Message("quantity.area_or_length"))
        for a, b in (*planes, *sections)
    ]
    return math.fsum([*products, *(not_negative(value, "L3D") for value in corners)])
