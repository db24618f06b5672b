"""ISO 10211:2017: the rules that are formulas. Lengths in m, λ in W/(m·K), R in m²K/W, U in W/(m²K)."""

import math
from collections.abc import Iterable

from coldbridge._base.errors import InputError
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
    return max(1.0, 3 * not_negative(thickness, "The thickness of a flank"))


def ground_extents(
    floor_width: float, *, wall_thickness: float, floor_depth: float = 0.0, heat_flow: bool = True
) -> tuple[float, float]:
    """How far the soil reaches outwards from the wall, and downwards from ground level (7.2.4, Table 5).

    Args:
        floor_width: b, the floor's smaller side, or B in 2D.
        floor_depth: How far the floor lies below ground level.
        heat_flow: False gives the smaller extents that serve surface temperatures alone.
    """
    deep = finite(floor_depth, "The depth of the floor") > 2
    if heat_flow:
        reach = 2.5 * positive(floor_width, "The floor width")
        return reach, reach + (floor_depth if deep else 0.0)
    return 3 * positive(wall_thickness, "The wall's thickness"), floor_depth + 1 if deep else 3.0


def may_move_surface(distance: float, conductivity: float) -> bool:
    """Whether the model may move the surface of a material by this distance (7.3.2, formula 1)."""
    conductivity = positive(conductivity, "The conductivity")
    return conductivity < _METAL and not_negative(distance, "The distance") <= 0.03 * conductivity * (1 + 1e-9)


def may_move_interface(gaining: float, losing: float) -> bool:
    """Whether the model may move an interface so that the first conductivity replaces the second (7.3.2).

    The move must also be at right angles to the inner surface.
    """
    return positive(losing, "The conductivity") <= positive(gaining, "The conductivity") < _METAL


def may_omit_layer(thickness: float, conductivity: float) -> bool:
    """Whether a layer may be left out for being thin and no metal (7.3.2)."""
    return positive(thickness, "The thickness") <= 0.001 and positive(conductivity, "The conductivity") < _METAL


def equivalent_conductivity(thickness: float, *, u: float, other_resistance: float) -> float:
    """λ′ of a quasi-homogeneous layer, for coupling coefficients (7.3.3, formulas 2 and 3).

    Args:
        u: L3D/A or L2D/l of the element with its bridges.
        other_resistance: Of the homogeneous layers and both surfaces.
    """
    left = 1 / positive(u, "U") - not_negative(other_resistance, "The resistance of the other layers")
    if left <= 0:
        raise InputError(
            "The other layers alone resist more than the whole element, so the bridge is not in this layer."
        )
    return positive(thickness, "The thickness") / left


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
    resistance = positive(thickness, "The layer's thickness") / positive(conductivity, "The layer's conductivity")
    bridge = positive(bridge_conductivity, "The bridge's conductivity")
    if not 0 <= finite(fraction, "The fraction") < 1:
        raise InputError(f"The bridges' fraction of the area must be from 0 to under 1, not {fraction:g}.")
    mean = fraction * bridge + (1 - fraction) * conductivity
    if (width is None) == (cross_section is None):
        raise InputError("Give either the width of a linear bridge or the cross_section of a point bridge.")
    if width is not None:
        conditions = {
            "a linear bridge has λ of at most 1.5 W/(m·K)": bridge <= 1.5,
            "a linear bridge is at most 0.05 m wide": positive(width, "The width") <= 0.05 + 1e-12,
            "a layer with linear bridges has R of at most 0.5 m²K/W": resistance <= 0.5,
        }
    else:
        spreading = inner_layer is not None and inner_layer[0] >= 0.5 and inner_layer[1] >= 0.1 - 1e-12
        conditions = {
            "a point bridge has λ over 3 W/(m·K)": bridge > _METAL,
            "a point bridge has at most 30 mm²": positive(cross_section, "The cross-section") <= 30e-6 + 1e-15,
            "a layer with R over 0.5 m²K/W has R of 0.5 on its inner side, or a layer there of 0.1 m with λ of 0.5": (
                resistance <= 0.5 or inner_resistance >= 0.5 or spreading
            ),
        }
    whole = thickness / mean + not_negative(other_resistance, "The resistance of the other layers")
    conditions["the element keeps R of 1.5 m²K/W from surface to surface"] = whole >= 1.5
    conditions["λ′ is at most 1.5 times the lowest λ in the layer"] = mean <= LAYER_RATIO * min(conductivity, bridge)
    if failed := [condition for condition, holds in conditions.items() if not holds]:
        raise InputError(
            f"ISO 10211 allows a quasi-homogeneous layer only if {' and '.join(failed)}. Draw the bridges instead."
        )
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
    products = [not_negative(a, "U or L2D") * not_negative(b, "An area or length") for a, b in (*planes, *sections)]
    return math.fsum([*products, *(not_negative(value, "L3D") for value in corners)])
